#!/usr/bin/env python3
"""Solve the rich benchmark instances beside PyVRP, and print each one's costs and gaps.

    SHAKEDOWN_DATA=DATA benches/rich.py FAMILY... [--seconds 10] [--seeds 1]

Run it with a Python that has PyVRP. The two solvers run at the same time, on one thread each. The
peer's script and the checker, which prices both plans, are those in DATA/../tools. A gap is to the
published solution, or to the better of the two where there is none.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from runs import PROGRAM, build, table

DATA = Path(os.environ["SHAKEDOWN_DATA"]).resolve()
TOOLS = DATA.parent / "tools"


def cost(instance: Path, plan: Path) -> float:
    """Infinite for a plan with a fault."""
    check = [sys.executable, str(TOOLS / "check_rich.py"), str(instance), str(plan)]
    result = json.loads(subprocess.run(check, capture_output=True, check=False).stdout)
    faults = [fault for fault in result["faults"] if "published" not in fault]
    return float("inf") if faults else float(result["cost"])


def best_known(instance: Path) -> float | None:
    """By distance alone, where a solution for that is published."""
    rows = [line.split("\t") for line in (DATA / "rich/published.tsv").read_text().splitlines()]
    plans = [DATA / "rich" / row[1] for row in rows if DATA / "rich" / row[0] == instance]
    return min((cost(instance, plan) for plan in plans), default=None)


def race(instance: Path, seconds: float, seed: int) -> list[float]:
    """Our cost and the peer's."""
    with tempfile.TemporaryDirectory() as scratch:
        plans = [Path(scratch) / name for name in ("ours.sol", "peer.sol")]
        ours = [PROGRAM, "solve", instance, "-o", plans[0], "--time-limit", f"{seconds}s"]
        ours += ["--threads", "1"]
        peer = [sys.executable, TOOLS / "pyvrp_rich.py", instance, plans[1], "--seconds", seconds]
        runs = [
            subprocess.Popen([*map(str, command), "--seed", str(seed)], stdout=subprocess.DEVNULL)
            for command in (ours, peer)
        ]
        for run in runs:
            run.wait()
        return [cost(instance, plan) for plan in plans]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="+")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=1)
    args = parser.parse_args()
    build()
    rows = []
    for family in args.families:
        gaps = []
        for instance in sorted((DATA / "rich" / family).iterdir()):
            is_plan = instance.suffix == ".txt" and "." in instance.stem
            if is_plan or instance.suffix in (".sol", ".tour"):
                continue
            races = [race(instance, args.seconds, seed + 1) for seed in range(args.seeds)]
            costs = [statistics.mean(own) for own in zip(*races, strict=True)]
            best = best_known(instance) or min(costs)
            gaps.append([100 * (own / best - 1) for own in costs])
            rows.append([instance.stem, *(f"{value:.2f}" for value in [*costs, *gaps[-1]])])
        means = [f"**{statistics.mean(own):.2f}**" for own in zip(*gaps, strict=True)]
        rows.append([f"**{family}**", "", "", *means])
    print(table(["Instance", "Cost", "PyVRP's", "Gap, %", "PyVRP's"], rows), end="")


if __name__ == "__main__":
    main()
