#!/usr/bin/env python3
"""Show how time and memory grow with the size of a generated problem, on one thread.

Each problem has 20 days and a vehicle for every 125 orders. The time for an iteration is the
difference between two runs, so that reading and the first plan are not in it. It is the least of
three tries, in which the sizes take turns.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from runs import PROGRAM, build, check, generate, table

SIZES = [1000, 10_000]
ITERATIONS = [200_000, 600_000]


def measure(problem: Path, limit: str) -> tuple[float, float]:
    """The seconds and the megabytes that the whole process takes."""
    command = [PROGRAM, "solve", problem, limit, "--threads=1", "-o", problem.with_suffix(".json")]
    started = time.monotonic()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) not in (0, 1):
        sys.exit(f"solving {problem.name} failed")
    return time.monotonic() - started, usage.ru_maxrss / 1024


def main() -> None:
    build()
    with tempfile.TemporaryDirectory() as folder:
        problems = [generate(Path(folder) / f"{n}.yaml", n, n // 125) for n in SIZES]
        tries = [
            [[measure(problem, f"--iterations={n}")[0] for n in ITERATIONS] for problem in problems]
            for _ in range(3)
        ]
        rows = []
        for problem, times in zip(problems, zip(*tries, strict=True), strict=True):
            short, long = map(min, zip(*times, strict=True))
            micros = 1e6 * (long - short) / (ITERATIONS[1] - ITERATIONS[0])
            seconds, megabytes = measure(problem, "--time-limit=10s")
            plan = check(problem, problem.with_suffix(".json"), [])
            cells = [f"{micros:.1f} µs", f"{seconds:.2f} s", f"{megabytes:.0f} MB"]
            rows.append([problem.stem, *cells, str(plan.unserved), str(plan.violations)])
    header = ["Orders", "An iteration", "Whole run at 10 s", "Memory", "Unserved", "Rules broken"]
    print(table(header, rows), end="")


if __name__ == "__main__":
    main()
