#!/usr/bin/env python3
"""Rerun two experiments of the thesis on PR01 to PR20, one run after the other, on one thread.

benches/thesis.py DATA/sdvrptw comparison   # Table 7.11
benches/thesis.py DATA/sdvrptw ablation     # Table 7.9
"""

import argparse
import statistics
import tempfile
from pathlib import Path

from published import PUBLISHED
from runs import ROOT, Checked, build, solve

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
    build()
    if args.experiment == "comparison":
        comparison(args.folder, args.seed)
    else:
        ablation(args.folder, args.divisor, args.seed)


if __name__ == "__main__":
    main()
