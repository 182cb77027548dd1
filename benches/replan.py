#!/usr/bin/env python3
"""Time `propose` on 2,000 planned orders, and compare a warm start with a cold one, on two threads.

A generated problem of 20 days and 16 vehicles is solved for 10 s. Then 100 orders change: a third
are cancelled, a third are new and a third get other windows.
"""

import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from runs import ROOT, build, check, shakedown, table

ORDERS, NEW, CANCELLED, CHANGED = 2000, 33, 33, 34
SEEDS = [1, 2, 3]


def problems(seed: int, folder: Path) -> tuple[Path, Path, list[str]]:
    """Yesterday's problem, today's, and the ids of the new orders."""
    flags = [f"--orders={ORDERS + NEW}", "--days=20", "--vehicles=16", f"--seed={seed}"]
    generator = [sys.executable, str(ROOT / "examples" / "make_furniture.py"), "--all-required"]
    head, body = subprocess.check_output([*generator, *flags], text=True).split("customers:\n")
    orders = body.splitlines(keepends=True)
    old, new = orders[:ORDERS], orders[ORDERS:]
    (folder / "old.yaml").write_text(f"{head}customers:\n{''.join(old)}")

    random.Random(seed).shuffle(old)
    del old[:CANCELLED]
    for index, order in enumerate(old[:CHANGED]):
        window = '["07:30", "11:00"]' if '"12:00", "16:00"' in order else '["11:00", "13:00"]'
        old[index] = re.sub(r"window: \[.*?\]", f"window: {window}", order)
    (folder / "new.yaml").write_text(f"{head}customers:\n{''.join(old + new)}")
    return folder / "old.yaml", folder / "new.yaml", re.findall(r"id: ([\w-]+)", "".join(new))


def solve(problem: Path, plan: Path, seed: int, *flags: str | Path) -> str:
    shakedown("solve", problem, "--output", plan, "--threads=2", f"--seed={seed}", *flags)
    result = check(problem, plan, [])
    return f"{result.cost:.0f}" + (f" ({result.unserved} unserved)" if result.unserved else "")


def milliseconds(*arguments: str | Path) -> float:
    started = time.monotonic()
    shakedown(*arguments)
    return 1000 * (time.monotonic() - started)


def main() -> None:
    build()
    rows = []
    for seed in SEEDS:
        with tempfile.TemporaryDirectory() as scratch:
            old, new, ids = problems(seed, Path(scratch))
            last, plan = Path(scratch) / "last.json", Path(scratch) / "plan.json"
            solve(old, last, seed, "--time-limit=10s")
            times = [milliseconds("propose", new, last, order) for order in ids[:10]]
            warm = solve(new, plan, seed, "--time-limit=1s", "--initial", last)
            cold = solve(new, plan, seed, "--time-limit=10s")
        spread = [f"{statistics.median(times):.0f} ms", f"{max(times):.0f} ms"]
        rows.append([str(seed), *spread, warm, cold])
    print(table(["Seed", "`propose`, median", "Slowest", "Warm, 1 s", "Cold, 10 s"], rows), end="")


if __name__ == "__main__":
    main()
