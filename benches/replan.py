#!/usr/bin/env python3
"""Time `propose` on 2,000 planned orders, and compare a warm start with a cold one, on two threads.

A generated problem of 20 days and 16 vehicles is solved, once for 10 s and once for 60 s. Then 100
orders change: a third are cancelled, a third are new and a third get other windows.
"""

import random
import re
import statistics
import sys
import tempfile
import time
from pathlib import Path

from runs import build, check, generate, shakedown, table

ORDERS, NEW, CANCELLED, CHANGED = 2000, 33, 33, 34
SEEDS = [1, 2, 3]


def problems(seed: int, folder: Path) -> tuple[Path, Path, list[str]]:
    """Yesterday's problem, today's, and the ids of the new orders."""
    yesterday = generate(folder / "old.yaml", ORDERS + NEW, 16, seed)
    header, *orders = (folder / "old-orders.csv").read_text().splitlines(keepends=True)
    old, new = orders[:ORDERS], orders[ORDERS:]
    (folder / "old-orders.csv").write_text("".join([header, *old]))

    random.Random(seed).shuffle(old)
    del old[:CANCELLED]
    for index, order in enumerate(old[:CHANGED]):
        window = "07:30,11:00" if "12:00,16:00" in order else "11:00,13:00"
        old[index] = re.sub(r"\d\d:\d\d,\d\d:\d\d", window, order)
    (folder / "new-orders.csv").write_text("".join([header, *old, *new]))
    today = folder / "new.yaml"
    today.write_text(yesterday.read_text().replace("old-orders", "new-orders"))
    return yesterday, today, [order.split(",")[0] for order in new]


def solve(problem: Path, plan: Path, seeds: range, *flags: str | Path) -> float:
    """The mean cost."""
    costs = []
    for seed in seeds:
        shakedown("solve", problem, "--output", plan, "--threads=2", f"--seed={seed}", *flags)
        result = check(problem, plan, [])
        if result.unserved or result.violations:
            sys.exit(f"{problem.name}, seed {seed}: {result}")
        costs.append(result.cost)
    return statistics.mean(costs)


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
            warm = []
            for limit in ["10s", "60s"]:
                solve(old, last, range(1, 2), f"--time-limit={limit}")
                warm.append(solve(new, plan, range(1, 6), "--time-limit=1s", "--initial", last))
            times = [milliseconds("propose", new, last, order) for order in ids[:10]]
            cold = solve(new, plan, range(1, 4), "--time-limit=10s")
        spread = [f"{statistics.median(times):.0f} ms", f"{max(times):.0f} ms"]
        rows.append([str(seed), *spread, *(f"{cost:.0f}" for cost in [cold, *warm])])
    costs = ["Cold, 10 s", "Warm, 1 s, from 10 s", "Warm, 1 s, from 60 s"]
    print(table(["Problem", "`propose`, median", "Slowest", *costs], rows), end="")


if __name__ == "__main__":
    main()
