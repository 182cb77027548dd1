#!/usr/bin/env python3
"""Show how time and memory grow with the size of a generated problem, on one thread.

Each problem has 20 days of furniture orders. The whole process is timed, with a JSON plan to write.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from runs import PROGRAM, build, check, generate, table

# Orders, vehicles and the limit in seconds. A vehicle for every 125 orders is ample.
RUNS = [
    (50, 5000, 2),
    (1000, 8, 10),
    (10_000, 80, 10),
    (100_000, 800, 10),
    (100_000, 800, 60),
    (30_000, 60, 5),
    (100_000, 200, 5),
]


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
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for orders, vehicles, limit in RUNS:
            problem = generate(Path(folder) / "orders.yaml", orders, vehicles)
            seconds, megabytes = measure(problem, f"--time-limit={limit}s")
            written = problem.with_suffix(".json")
            iterations = json.loads(written.read_text())["run"]["iterations"]
            started = time.monotonic()
            plan = check(problem, written, [])
            cells = [f"{limit} s", f"{seconds:.2f} s", f"{megabytes:.0f} MB", f"{iterations:,}"]
            each = plan.cost / (orders - plan.unserved)
            counts = [f"{plan.unserved:,}", f"{each:.2f}", str(plan.violations)]
            checking = f"{time.monotonic() - started:.1f} s"
            rows.append([f"{orders:,}", f"{vehicles:,}", *cells, *counts, checking])
    header = ["Orders", "Vehicles", "Limit", "Whole run", "Memory", "Iterations", "Unserved"]
    header += ["Cost a served order", "Rules broken", "`check`"]
    print(table(header, rows), end="")


if __name__ == "__main__":
    main()
