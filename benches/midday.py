#!/usr/bin/env python3
"""Replan 2,000 orders at 11:00 for 1 s and for 10 s, and time `propose --now`, on two threads.

The orders are spread over 20 days, or all fall on one. The morning's plan has had 20 s, and the
first day's customers are booked. By 11:00 a vehicle has broken down, one in four is half an hour
late, one in eight has a failed visit, and 20 new orders have come in.
"""

import json
import statistics
import tempfile
from pathlib import Path

from replan import milliseconds
from runs import build, generate, shakedown, table

ORDERS, NEW, DAY, NOW = 2000, 20, "2027-03-01", 660
SHAPES = [(20, 16), (1, 260)]
SEEDS = range(1, 4)


def morning(folder: Path, days: int, vehicles: int, seed: int) -> tuple[Path, list[str]]:
    """Plans and books without the new orders. Gives the problem with them, and their ids."""
    problem = generate(folder / "firm.yaml", ORDERS + NEW, vehicles, seed, days)
    plan = folder / "morning.json"
    orders = folder / "firm-orders.csv"
    rows = orders.read_text().splitlines(keepends=True)
    orders.write_text("".join(rows[:-NEW]))
    shakedown("solve", problem, "--time-limit=20s", "--threads=2", "--output", plan)
    shakedown("book", problem, plan, "--through", DAY, "--appointments", folder / "promises.csv")
    orders.write_text("".join(rows))
    return problem, [row.split(",")[0] for row in rows[-NEW:]]


def mishaps(folder: Path) -> list[str | Path]:
    """The flags that say what has gone wrong."""
    routes = json.loads((folder / "morning.json").read_text())["routes"]
    begun = [one for one in routes if one["day"] == DAY and one["stops"][0]["start"] < NOW - 30]
    rows = ["customer,status,time"]
    for index, route in enumerate(begun[1:]):
        last = [stop for stop in route["stops"] if stop["start"] < NOW - 30][-1]
        if index % 4 == 0:
            rows.append(f"{last['customer']},done,{last['start'] + 30:.0f}m")
        elif index % 8 == 1:
            rows.append(f"{last['customer']},failed,")
    (folder / "status.csv").write_text("\n".join(rows))
    flags = [f"--now={DAY} 11:00", f"--off={begun[0]['vehicle']}"]
    return [*flags, "--status", folder / "status.csv", "--appointments", folder / "promises.csv"]


def replan(folder: Path, problem: Path, flags: list[str | Path], limit: str) -> tuple[float, float]:
    """The mean cost, and the mean number of unserved orders."""
    plans = []
    for seed in SEEDS:
        search = [f"--time-limit={limit}", f"--seed={seed}", "--threads=2"]
        files: list[str | Path] = ["--initial", folder / "morning.json", "-o", folder / "new.json"]
        shakedown("solve", problem, *files, *search, *flags)
        plans.append(json.loads((folder / "new.json").read_text()))
    costs = [plan["cost"]["total"] for plan in plans]
    return statistics.mean(costs), statistics.mean(len(plan["unserved"]) for plan in plans)


def main() -> None:
    build()
    rows = []
    for days, vehicles in SHAPES:
        for seed in [1, 2]:
            with tempfile.TemporaryDirectory() as scratch:
                folder = Path(scratch)
                problem, ids = morning(folder, days, vehicles, seed)
                flags = mishaps(folder)
                short, long = (replan(folder, problem, flags, limit) for limit in ["1s", "10s"])
                plan = folder / "morning.json"
                times = [milliseconds("propose", problem, plan, one, *flags) for one in ids[:10]]
            costs = [f"{short[0]:.0f}", f"{long[0]:.0f}", f"{100 * (short[0] / long[0] - 1):.2f} %"]
            spread = [f"{statistics.median(times):.0f} ms", f"{max(times):.0f} ms"]
            rows.append([f"{days}, {seed}", *costs, f"{short[1]:.1f}, {long[1]:.1f}", *spread])
    header = ["Days, problem", "1 s", "10 s", "Above", "Unserved", "`propose`, median", "Slowest"]
    print(table(header, rows), end="")


if __name__ == "__main__":
    main()
