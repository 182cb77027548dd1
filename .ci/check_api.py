#!/usr/bin/env python3
"""Fail if a program written against a release's Rust API could stop compiling.

With --new, also list what is public now and was not in the latest release.
"""

import argparse
import os
import subprocess
import tempfile
from pathlib import Path

from rust_api import breaks, facts

ROOT = Path(__file__).resolve().parent.parent
TARGET = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")
# The oldest comes first.
RELEASES = ["80a3723"]


def facts_of(commit: str) -> set[str]:
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=False)
    if archive.returncode != 0:
        raise SystemExit(f"This clone lacks the release {commit}: run `git fetch --unshallow`.")
    with tempfile.TemporaryDirectory() as scratch:
        # With -m the files are new to cargo, which would otherwise keep an earlier build.
        subprocess.run(["tar", "-xm", "-C", scratch], input=archive.stdout, check=True)
        # Its crates have the names and versions of today's, so they need a folder of their own.
        return facts(Path(scratch), TARGET / "released")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--new", action="store_true")
    arguments = parser.parse_args()
    today = facts(ROOT, TARGET)
    for commit in RELEASES:
        released = facts_of(commit)
        if found := breaks(released, today):
            raise SystemExit("\n".join([f"The API of {commit} is broken:", *found]))
        if not breaks(released, {fact for fact in today if "::Plan::apply:" not in fact}):
            raise SystemExit("The check is blind: it would not miss `Plan::apply`.")
        print(f"All {len(released)} facts about the API of {commit} still hold.")
    if arguments.new:
        print("\n".join(sorted(facts(ROOT, TARGET, together=True) - released)))


if __name__ == "__main__":
    main()
