#!/usr/bin/env python3
"""Time the handing over of a NumPy matrix, and two solves on Python's threads. Needs the installed package."""

import statistics
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy
import shakedown
from runs import ROOT, table

PLACES, REPEATS = 3000, 5


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def solve(seed: int) -> float:
    return shakedown.solve(ROOT / "examples" / "furniture.yaml", seed=seed, iterations=50_000).cost


def main() -> None:
    x, y = numpy.random.default_rng(1).uniform(0, 100, (2, PLACES))
    # Uphill is slower, so the matrix is not symmetric.
    durations = numpy.hypot(x - x[:, None], y - y[:, None]) + 0.1 * (y - y[:, None]).clip(0)
    problem = {
        "travel": {"type": "matrix", "durations": durations},
        "depots": [{"id": "store", "location": {"index": 0}}],
        "vehicles": [{"id": "van"}],
        "customers": [{"id": at, "location": {"index": at}} for at in range(1, PLACES)],
    }

    with ProcessPoolExecutor(2) as processes, ThreadPoolExecutor(2) as pool:
        list(processes.map(solve, [1, 2]))
        tasks: dict[str, Callable[[], object]] = {
            "Handing over and checking the problem": lambda: shakedown.Problem(problem),
            "Two solves in turn": lambda: list(map(solve, [1, 2])),
            "Two solves on two threads": lambda: list(pool.map(solve, [1, 2])),
            "Two solves in two processes": lambda: list(processes.map(solve, [1, 2])),
        }
        rounds = [[seconds(task) for task in tasks.values()] for _ in range(REPEATS)]
    columns = zip(tasks, zip(*rounds, strict=True), strict=True)
    rows = [[name, f"{statistics.median(own):.2f} s", f"{max(own):.2f} s"] for name, own in columns]
    print(table(["", "Median", "Slowest"], rows), end="")


if __name__ == "__main__":
    main()
