#!/usr/bin/env python3
"""Solve benchmark instances one after the other, and print the gaps to the best known costs.

    benches/gaps.py DATA/sdvrptw/PR06.vrp ... [--config default] [--time-limit 10s] [--seeds 3]

Each instance needs its best known solution beside it, as a .sol file. Both that solution and
ours are priced by `shakedown check`.
"""

import argparse
import statistics
from pathlib import Path

from runs import check, solve


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", type=Path, nargs="+")
    parser.add_argument("--config", default="default")
    parser.add_argument("--time-limit", default="10s")
    parser.add_argument("--threads", default="1")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--round")
    args = parser.parse_args()
    flags = ["--round", args.round] if args.round else []
    search = ["--config", args.config, "--time-limit", args.time_limit, "--threads", args.threads]

    print("| Instance | Best known | Mean cost | Mean gap | Worst gap | Runs with unserved |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    gaps = []
    for instance in args.instances:
        best = check(instance, instance.with_suffix(".sol"), flags).cost
        runs = [solve(instance, [*search, f"--seed={s + 1}"], flags) for s in range(args.seeds)]
        mean, worst = statistics.mean(run.cost for run in runs), max(run.cost for run in runs)
        gaps.append(100 * (mean / best - 1))
        print(
            f"| {instance.stem} | {best:.2f} | {mean:.2f} | {gaps[-1]:.2f} % "
            f"| {100 * (worst / best - 1):.2f} % | {sum(run.unserved > 0 for run in runs)} |",
            flush=True,
        )
    print(f"| Mean | | | {statistics.mean(gaps):.2f} % | | |")


if __name__ == "__main__":
    main()
