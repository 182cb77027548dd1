#!/usr/bin/env python3
"""Give the service the time that VROOM takes at exploration 5, both on one thread. Needs pyvroom."""

import argparse
import hashlib
import json
import statistics

from runs import PROGRAM, ROOT, build, table
from service import serving
from vroom_inputs import RARE, RICH, USUAL, Firm, Json, by_vroom, disagreements

KINDS = {"usual": USUAL, "rich": RICH, "rare": RICH | RARE}


def reference(made: Json) -> tuple[Json, float]:
    """VROOM's summary and seconds. It takes minutes on large inputs, so they are kept in `target`."""
    digest = hashlib.sha256(json.dumps(made).encode()).hexdigest()
    kept = ROOT / "target" / "versus-vroom" / f"{digest}.json"
    if not kept.exists():
        output, seconds = by_vroom(made)
        kept.parent.mkdir(exist_ok=True)
        kept.write_text(json.dumps([output["summary"], seconds]))
    summary, seconds = json.loads(kept.read_text())
    return summary, seconds


def generated(tasks: int, kind: str, has_shipments: bool, seed: int) -> Json:
    """Every other input has few vehicles, so that priorities count."""
    firm = Firm(seed, KINDS[kind] | ({"shipments"} if has_shipments else set()))
    return firm.input(tasks, 8 if seed % 2 else 18)


def row(results: list[tuple[float, Json, Json]]) -> list[str]:
    """Each result has VROOM's seconds, our summary and VROOM's."""
    priority = [own["priority"] - other["priority"] for _, own, other in results]
    served = [other["unassigned"] - own["unassigned"] for _, own, other in results]
    costs = [100 * (own["cost"] / other["cost"] - 1) for _, own, other in results]
    alike = [cost for cost, *gains in zip(costs, priority, served, strict=True) if not any(gains)]
    return [
        str(len(results)),
        f"{statistics.mean(own[0] for own in results):.1f} s",
        f"{statistics.mean(priority):+.1f} ({min(priority):+})",
        f"{statistics.mean(served):+.1f}",
        f"{statistics.mean(costs):+.1f} %",
        f"{statistics.mean(alike):+.1f} % ({len(alike)})" if alike else "",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="+", metavar="TASKS:INPUTS", help="such as 200:4")
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=["usual", "rich"])
    parser.add_argument("--seed", type=int, default=1, help="that of the first input")
    parser.add_argument("--most", type=float, default=10, help="the most seconds that we take")
    given = parser.parse_args()
    cases = [
        (size, kind, pairs)
        for size in given.sizes
        for kind in given.kinds
        for pairs in (False, True)
    ]
    rows = []
    build()
    with serving(PROGRAM, "--workers", "1") as service:
        for size, kind, has_shipments in cases:
            (tasks, count), results = map(int, size.split(":")), []
            for seed in range(given.seed, given.seed + count):
                made = generated(tasks, kind, has_shipments, seed)
                theirs, seconds = reference(made)
                status, ours = service.ask("/", made | {"options": {"l": min(seconds, given.most)}})
                assert status == 200, ours
                assert not (faults := disagreements(made, ours)), faults
                results.append((seconds, ours["summary"], theirs))
            rows.append([f"{tasks}, {kind}{', shipments' * has_shipments}", *row(results)])
    titles = ["Inputs", "VROOM's time", "Priority (worst)", "Tasks", "Cost", "Serving as much"]
    print(table(["Input", *titles], rows), end="")


if __name__ == "__main__":
    main()
