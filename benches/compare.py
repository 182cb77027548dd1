#!/usr/bin/env python3
"""Compare the default schedule with PyVRP, one run after the other, and print Markdown tables.

    benches/compare.py DATA [ten] [variants] [tight] [all] [--seeds 3]

It builds the program and installs PyVRP under target/. The two solvers take turns on each instance
and seed, so both meet the same machine. `shakedown check` prices every plan, the best known ones
too, and the plans stay in target/compare/. All four suites take about 90 minutes.
"""

import argparse
import functools
import statistics
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from published import LARGE, PUBLISHED
from runs import ROOT, Checked, build, check, shakedown, table

PEER = "pyvrp==0.14.1"
WORK = ROOT / "target" / "compare"
TEN = ["PR03", "PR05", "PR06", "PR10", "PR16", "PR20", "PR21", "PR24", "PR12A", "PR18A"]
FAMILIES = {
    "Capacitated": ("round", ["X-n101-k25", "X-n502-k39", "X-n1001-k43"]),
    "Time windows": ("dimacs", ["C1_10_1", "R1_10_1", "RC2_10_1"]),
    "Several depots": ("exact", ["MD-PR11A", "MD-PR12B"]),
    "Real roads": (None, ["ORTEC-n212"]),
}


class Instance(NamedTuple):
    path: Path
    rounding: str | None = None

    def reading(self) -> list[str]:
        return ["--round", self.rounding] if self.rounding else []

    def best_known(self) -> float:
        return check(self.path, self.path.with_suffix(".sol"), self.reading()).cost

    def plan(self, label: str, seed: int) -> Path:
        return WORK / f"{self.path.stem}-{label}-seed{seed}.sol"

    def checked(self, plan: Path) -> Checked:
        result = check(self.path, plan, self.reading())
        print(plan.stem, result, file=sys.stderr, flush=True)
        return result


@functools.cache
def ours(instance: Instance, seed: int, seconds: int, threads: int) -> Checked:
    plan = instance.plan(f"{seconds}s-{threads}t", seed)
    search = [f"--time-limit={seconds}s", f"--threads={threads}", f"--seed={seed}"]
    shakedown("solve", instance.path, "--output", plan, *search, *instance.reading())
    return instance.checked(plan)


@functools.cache
def peer_python() -> Path:
    python = WORK / "venv" / "bin" / "python"
    subprocess.run([sys.executable, "-m", "venv", WORK / "venv"], check=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", PEER], check=True)
    return python


def peers(instance: Instance, seed: int, limits: list[int]) -> list[Checked]:
    plans = {limit: instance.plan(f"pyvrp-{limit}s", seed) for limit in limits}
    command = [peer_python(), ROOT / "benches" / "peer.py", instance.path]
    options = [instance.rounding or "exact", seed, *(f"{s}={plan}" for s, plan in plans.items())]
    subprocess.run([*command, *map(str, options)], check=True)
    return [instance.checked(plan) for plan in plans.values()]


class Gap(NamedTuple):
    """The mean over the runs whose plan serves everyone within the rules, and the other runs."""

    percent: float
    failed: int

    def __str__(self) -> str:
        return f"{self.percent:.2f} %" + (f" ({self.failed} failed)" if self.failed else "")


def gap(runs: list[Checked], best: float) -> Gap:
    valid = [run.cost for run in runs if run.unserved + run.violations == 0]
    mean = statistics.mean(valid) if valid else float("nan")
    return Gap(100 * (mean / best - 1), len(runs) - len(valid))


def gaps(instance: Instance, by_seed: list[list[Checked]]) -> list[Gap]:
    return [gap(list(column), instance.best_known()) for column in zip(*by_seed, strict=True)]


def means(rows: list[list[Gap]]) -> list[str]:
    return [
        str(Gap(statistics.mean(g.percent for g in column), sum(g.failed for g in column)))
        for column in zip(*rows, strict=True)
    ]


def ten(data: Path, seeds: range) -> str:
    budgets, rows = [(3, 1), (10, 1), (5, 2), (60, 2)], {}
    for name in TEN:
        one = Instance(data / "sdvrptw" / f"{name}.vrp")
        runs = [peers(one, s, [10, 60]) + [ours(one, s, *b) for b in budgets] for s in seeds]
        rows[name] = gaps(one, runs)
    header = ["PyVRP 10 s", "PyVRP 60 s", "3 s", "10 s", "5 s, 2 threads", "60 s, 2 threads"]
    lines = [[name, *map(str, row)] for name, row in rows.items()]
    return table(["Instance", *header], [*lines, ["**Mean**", *means(list(rows.values()))]])


def variants(data: Path, seeds: range) -> str:
    lines = []
    for family, (rounding, names) in FAMILIES.items():
        rows = []
        for name in names:
            one = Instance(data / "other-variants" / f"{name}.vrp", rounding)
            rows.append(gaps(one, [[*peers(one, s, [10]), ours(one, s, 10, 1)] for s in seeds]))
            lines.append([name, *map(str, rows[-1])])
        lines.append([f"**{family}**", *means(rows)])
    return table(["Instance", "PyVRP 10 s", "10 s"], lines)


def tight(data: Path, _: range) -> str:
    lines = []
    for path in sorted((data / "other-variants").glob("tight-*.vrp")):
        runs = [ours(Instance(path), seed, 5, 1) for seed in range(1, 11)]
        full = [run.cost for run in runs if run.unserved + run.violations == 0]
        mean = f"{statistics.mean(full):.2f}" if full else ""
        lines.append([path.stem, f"{len(full)} of {len(runs)}", mean])
    return table(["Instance", "Served in full", "Mean cost"], lines)


def every(data: Path, seeds: range) -> str:
    published = {name: (row.vidal, row.thesis) for name, row in PUBLISHED.items()} | LARGE
    lines, rows = [], []
    for name, (vidal, thesis) in published.items():
        one = Instance(data / "sdvrptw" / f"{name}.vrp")
        best, runs = one.best_known(), [ours(one, seed, 5, 2) for seed in seeds]
        rows.append([gap(runs, best)])
        costs = [best, thesis, vidal, best * (1 + rows[-1][0].percent / 100)]
        lines.append([name, *(f"{cost:.2f}" if cost else "" for cost in costs), str(rows[-1][0])])
    header = ["Instance", "Best known", "Thesis", "Vidal et al.", "5 s, 2 threads", "Gap"]
    return table(header, [*lines, ["**Mean**", "", "", "", "", *means(rows)]])


def main() -> None:
    suites = {"variants": variants, "tight": tight, "all": every, "ten": ten}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public instances")
    parser.add_argument("suites", nargs="*", help=f"any of {', '.join(suites)} [default: each]")
    parser.add_argument("--seeds", type=int, default=3)
    args = parser.parse_args()
    if not set(args.suites) <= set(suites) or args.seeds < 1:
        parser.error(f"the suites are {', '.join(suites)}, and there has to be a seed")
    if not (args.data / "sdvrptw").is_dir():
        parser.error(f"{args.data} has no folder sdvrptw; docs/development.md lists the files")
    build()
    WORK.mkdir(exist_ok=True)
    for name in args.suites or suites:
        print(f"## {name}\n\n{suites[name](args.data, range(1, args.seeds + 1))}", flush=True)


if __name__ == "__main__":
    main()
