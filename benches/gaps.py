#!/usr/bin/env python3
"""Solve benchmark instances one after the other, and print the gaps to the best known costs.

    benches/gaps.py DATA/sdvrptw/PR06.vrp ... [--config default] [--time-limit 10s] [--seeds 3]

Each instance needs its best known solution beside it, as a .sol file. Both that solution and
ours are priced by `shakedown check`. Build the program first with `cargo build --release`.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

PROGRAM = Path(__file__).resolve().parent.parent / "target" / "release" / "shakedown"


@dataclass(frozen=True)
class Checked:
    cost: float
    unserved: int


def shakedown(*arguments: str | Path) -> str:
    done = subprocess.run([PROGRAM, *arguments], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"shakedown {' '.join(map(str, arguments))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def check(instance: Path, plan: Path, flags: list[str]) -> Checked:
    result = json.loads(shakedown("check", instance, plan, "--json", *flags))
    return Checked(result["cost"]["total"], len(result["unserved"]))


def solve(instance: Path, search: list[str], flags: list[str]) -> Checked:
    with tempfile.TemporaryDirectory() as folder:
        plan = Path(folder) / "plan.sol"
        shakedown("solve", instance, "--output", plan, *search, *flags)
        return check(instance, plan, flags)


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
