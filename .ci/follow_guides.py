#!/usr/bin/env python3
"""Follow the guides in docs/guides from empty folders, and run the manual's commands.

A block of `sh` is run. Any other is saved under the name that the text before it gives, as in
"Save this as `src/main.rs`:". The plugins depend on the last commit of this repository by its URL.
"""

import json
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TARGET = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")
BLOCK = re.compile(r"(?:as `([^`\n]+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)
ENVIRONMENT = os.environ | {
    "PATH": f"{TARGET / 'debug'}{os.pathsep}{os.environ['PATH']}",
    "SHAKEDOWN_GIT": ROOT.as_uri(),
    "CARGO_TARGET_DIR": str(TARGET / "guides"),
    # The guides' searches are short. With one profile, all their crates share one quick build.
    "CARGO_PROFILE_DEV_OPT_LEVEL": "0",
    "CARGO_PROFILE_DEV_DEBUG": "false",
}


def shell(script: str, folder: Path) -> None:
    subprocess.run(
        ["bash", "-euxo", "pipefail", "-c", script], cwd=folder, env=ENVIRONMENT, check=True
    )


def follow(page: str, folder: Path, is_guide: bool = True) -> None:
    folder.mkdir(exist_ok=True)
    for name, language, text in BLOCK.findall((ROOT / "docs" / page).read_text()):
        if language == "sh":
            shell(text, folder)
        elif name:
            (folder / name).write_text(text)
        elif is_guide:
            raise SystemExit(f"{page}: a block of {language} is neither run nor saved")


def check_the_guides_rules(folder: Path) -> None:
    (folder / "warm.json").write_text((folder / "bread.json").read_text().replace("bread", "ice"))
    for command, status, expected in [
        ("check shop.yaml plan.json", 0, "244 (travel 180, vehicles 50, long-day 14)"),
        ("check shop.yaml warm.json", 1, "it breaks the rule `cold-chain`"),
        ("propose shop.yaml bread.json ice --json", 0, '"extra_cost": 244'),
    ]:
        done = subprocess.run(
            ["cargo", "run", "--quiet", "--", *command.split()],
            cwd=folder,
            env=ENVIRONMENT,
            capture_output=True,
            text=True,
            check=False,
        )
        if done.returncode != status or expected not in done.stdout:
            raise SystemExit(f"{command}: expected {expected}\n{done.stdout}{done.stderr}")


def check_the_guides_driver(folder: Path) -> None:
    stats = json.loads((folder / "stats.json").read_text())
    calls = {step["label"]: step["calls"] for step in stats["steps"]}
    shakes = sum(calls[label] for label in ["move max_length=1", "move max_length=2", "exchange"])
    lines = len((folder / "src" / "lib.rs").read_text().splitlines())
    if (stats["iterations"], calls["tabu"], shakes) != (20, 2, 2 * 20 * 30) or lines >= 60:
        raise SystemExit(f"the guide's driver has {lines} lines and these statistics: {stats}")


def copy_plugin(source: Path, folder: Path) -> None:
    """Only the place of its dependency changes."""
    shutil.copytree(source, folder)
    manifest = folder / "Cargo.toml"
    manifest.write_text(manifest.read_text().replace('path = "../.."', f'git = "{ROOT.as_uri()}"'))


def copy_the_example_plugin(folder: Path) -> None:
    copy_plugin(ROOT / "examples" / "plugin", folder)
    for file in (ROOT / "examples").glob("furniture*"):
        shutil.copy(file, folder)
    shell("cargo run -- operators | grep evict-dearest", folder)
    shell(
        "cargo run -- solve furniture.yaml --config schedule.yaml --iterations 99 -o p.json -v",
        folder,
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        shutil.copytree(ROOT / "examples", folder / "commands" / "examples")
        shutil.copytree(ROOT / "configs", folder / "commands" / "configs")
        for page in ["your-files.md", "command-line.md", "loads.md", "exact.md", "experiments.md"]:
            follow(page, folder / "commands", is_guide=False)
        follow("guides/schedules.md", folder / "schedules")
        follow("guides/plugins.md", folder / "plugins")
        follow("guides/snapshots.md", folder / "plugins")
        follow("guides/rules.md", folder / "rules")
        check_the_guides_rules(folder / "rules")
        follow("guides/drivers.md", folder / "drivers")
        check_the_guides_driver(folder / "drivers")
        follow("guides/problems.md", folder / "problems")
        example = ROOT / "examples" / "flow-shop"
        ignore = shutil.ignore_patterns("Cargo.toml")
        shutil.copytree(example, folder / "problems", ignore=ignore, dirs_exist_ok=True)
        shell("cargo test && ! cargo tree | grep vrp", folder / "problems")
        copy_the_example_plugin(folder / "copy")
        copy_plugin(ROOT / "tests" / "version-1-plugin", folder / "released")
        shutil.copy(ROOT / "examples" / "small.yaml", folder)
        shell("cargo test", folder / "released")


if __name__ == "__main__":
    main()
