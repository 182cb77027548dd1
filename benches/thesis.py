#!/usr/bin/env python3
"""Rerun two experiments of the thesis on PR01 to PR20, one run after the other, on one thread.

    benches/thesis.py DATA/sdvrptw comparison   # Table 7.11
    benches/thesis.py DATA/sdvrptw ablation     # Table 7.9

The published figures are from Horn (2017), who quotes those of Vidal et al. (2013).
"""

import argparse
import statistics
import tempfile
from pathlib import Path
from typing import NamedTuple

from runs import ROOT, Checked, solve


class Published(NamedTuple):
    """Mean costs, and the mean seconds of the thesis's skewed VNS."""

    vidal: float
    thesis: float
    seconds: int


PUBLISHED = {
    "PR01": Published(1655.42, 1661.04, 15),
    "PR02": Published(2904.13, 2961.58, 66),
    "PR03": Published(3320.44, 3436.24, 162),
    "PR04": Published(4437.19, 4548.63, 608),
    "PR05": Published(5681.48, 5876.16, 1256),
    "PR06": Published(5666.20, 5872.29, 1281),
    "PR07": Published(2166.88, 2233.08, 32),
    "PR08": Published(3880.58, 3980.92, 206),
    "PR09": Published(4797.72, 4931.65, 602),
    "PR10": Published(5876.38, 6086.26, 1221),
    "PR11": Published(1429.35, 1442.76, 15),
    "PR12": Published(2479.56, 2555.37, 91),
    "PR13": Published(2779.09, 2856.85, 231),
    "PR14": Published(3660.66, 3821.25, 654),
    "PR15": Published(4625.79, 4780.21, 787),
    "PR16": Published(4755.59, 4979.94, 1380),
    "PR17": Published(1837.94, 1884.33, 44),
    "PR18": Published(3149.49, 3212.05, 207),
    "PR19": Published(3894.67, 4110.36, 854),
    "PR20": Published(4962.62, 5244.45, 1146),
}

# The thesis's mean gaps to Vidal et al., in per cent, under basic and under skewed VNS.
ABLATION = {
    "thesis-minimal": (9.99, 6.50),
    "thesis-cyclic": (7.93, 5.83),
    "thesis-rearrange": (4.20, 3.41),
    "thesis-svns": (4.30, 3.11),
}


def run(instance: Path, config: str | Path, seconds: float, seed: int) -> Checked:
    search = [f"--config={config}", f"--time-limit={seconds}s", f"--seed={seed}", "--threads=1"]
    return solve(instance, search, [])


def comparison(folder: Path, seed: int) -> None:
    print("| Instance | Seconds | Cost | Thesis | Ratio | Unserved |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    ratios = []
    for name, published in PUBLISHED.items():
        seconds = max(1, published.seconds / 20)
        ours = run(folder / f"{name}.vrp", "thesis-svns", seconds, seed)
        ratios.append(ours.cost / published.thesis)
        cells = f"{seconds:g} | {ours.cost:.2f} | {published.thesis:.2f} | {ratios[-1]:.4f}"
        print(f"| {name} | {cells} | {ours.unserved} |", flush=True)
    print(f"| Mean | | | | {statistics.mean(ratios):.4f} | |")


def mean_gap(folder: Path, schedule: str, divisor: float, seed: int) -> str:
    """The mean gap of the runs that serve everyone, and the number of the others."""
    gaps = []
    with tempfile.TemporaryDirectory() as scratch:
        config = Path(scratch) / "schedule.yaml"
        config.write_text(schedule)
        for name, published in PUBLISHED.items():
            ours = run(folder / f"{name}.vrp", config, max(0.5, published.seconds / divisor), seed)
            if ours.unserved == 0:
                gaps.append(100 * (ours.cost / published.vidal - 1))
    mean = f"{statistics.mean(gaps):.2f} %" if gaps else "none"
    return f"{mean} ({len(PUBLISHED) - len(gaps)})"


def ablation(folder: Path, divisor: float, seed: int) -> None:
    print("| Neighborhoods | VNS | Thesis | Skewed VNS | Thesis |")
    print("| --- | ---: | ---: | ---: | ---: |")
    for name, published in ABLATION.items():
        skewed = (ROOT / "configs" / f"{name}.yaml").read_text()
        basic = skewed.replace("type: skewed-vns", "type: basic-vns").replace("alpha: 0.5", "")
        ours = [mean_gap(folder, schedule, divisor, seed) for schedule in (basic, skewed)]
        cells = " | ".join(f"{a} | {b:.2f} %" for a, b in zip(ours, published, strict=True))
        print(f"| `{name}` | {cells} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("experiment", choices=["comparison", "ablation"])
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--divisor", type=float, default=250, help="of the times, in the ablation")
    args = parser.parse_args()
    if args.experiment == "comparison":
        comparison(args.folder, args.seed)
    else:
        ablation(args.folder, args.divisor, args.seed)


if __name__ == "__main__":
    main()
