#!/usr/bin/env python3
"""Run an experiment with PyVRP beside it, and print their report.

    SHAKEDOWN_DATA=DATA benches/compare.py SPEC SECONDS... [--seeds 3]

PyVRP gets each of the times. The two solvers take turns seed by seed, each with a run on every core,
so both meet the same machine. `shakedown check` prices PyVRP's plans. The results and the report stay
under target/compare/, where PyVRP is installed too.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from runs import ROOT, build, check, shakedown

PEER = "pyvrp==0.14.1"
WORK = ROOT / "target" / "compare"
PYTHON = WORK / "venv" / "bin" / "python"


def run_peer(limits: list[int], ours: Path) -> None:
    """Adds a result of PyVRP for each limit, with the instance and seed of one of our own."""
    record = json.loads(ours.read_text())
    instance, rounding = Path(record["file"]), record["round"] or "exact"
    with tempfile.TemporaryDirectory() as scratch:
        plans = {limit: Path(scratch) / f"{limit}.sol" for limit in limits}
        wanted = [f"{limit}={plan}" for limit, plan in plans.items()]
        peer = [PYTHON, ROOT / "benches" / "peer.py", instance, rounding, record["seed"], *wanted]
        subprocess.run(list(map(str, peer)), check=True)
        for limit, plan in plans.items():
            checked = check(instance, plan, ["--round", rounding])
            result = {"cost": checked.cost, "unserved": checked.unserved, "iterations": 0}
            result |= {"seconds": limit}
            theirs = {
                "schedule": f"PyVRP {limit} s",
                "order": [record["order"][0], 1000 + limit],
                "setup": PEER,
                "search": PEER,
                "budget": {"seconds": limit, "threads": 1},
                "result": None if checked.violations else {**result, "history": []},
                "error": "its plan breaks a rule" if checked.violations else None,
                "routes": None,
            }
            ours.with_name(f"pyvrp-{limit}-{ours.name}").write_text(json.dumps(record | theirs))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("spec", type=Path)
    parser.add_argument("seconds", type=int, nargs="+")
    parser.add_argument("--seeds", type=int, default=3)
    args = parser.parse_args()
    build()
    subprocess.run([sys.executable, "-m", "venv", WORK / "venv"], check=True)
    subprocess.run([PYTHON, "-m", "pip", "install", "--quiet", PEER], check=True)
    results = WORK / args.spec.stem
    shutil.rmtree(results, ignore_errors=True)
    for seed in range(1, args.seeds + 1):
        shakedown("experiment", "run", args.spec, f"--seeds={seed}..{seed}", "--results", results)
        files = sorted(results.glob(f"*/*-{seed}.json"))
        firsts = [file for file in files if json.loads(file.read_text())["order"][1] == 0]
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            list(pool.map(partial(run_peer, args.seconds), firsts))
    print(shakedown("experiment", "report", results, "-o", results.with_suffix(".md")), end="")


if __name__ == "__main__":
    main()
