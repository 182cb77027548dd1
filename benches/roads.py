#!/usr/bin/env python3
"""Fetch 1,000 places in Monaco from a real OSRM server, then 20 more, and then none.

    benches/roads.py monaco.osm.pbf

The requests and the legs in them are counted in the server's own log. Each time is that of a whole
`shakedown propose`, for a new order against a plan of the first 1,000 places.
"""

import json
import random
import re
import shutil
import sys
import tempfile
import time
from pathlib import Path

from osrm import prepare, serving
from runs import build, shakedown, table


def write_problem(path: Path, url: str, places: int, cache: str) -> None:
    rng = random.Random(1)
    # The town lies along the coast, from the south-west to the north-east.
    spots = [(rng.random(), rng.uniform(-0.002, 0.002)) for _ in range(places)]
    depot, *orders = [
        {"lat": 43.729 + 0.02 * at, "lon": 7.413 + 0.022 * at + off} for at, off in spots
    ]
    problem = {
        "travel": {"type": "osrm", "url": url, "cache": cache},
        "depots": [{"id": "store", "location": depot}],
        "vehicles": [{"id": f"van-{van}", "shift": ["08:00", "17:00"]} for van in range(24)],
        "customers": [
            {"id": f"o{n}", "location": at, "service": 10} for n, at in enumerate(orders)
        ],
    }
    path.write_text(json.dumps(problem))


def asked(log: str) -> list[int]:
    """The legs in each request for a table."""
    sides = re.findall(r"sources=([\d;]+)&destinations=([\d;]+)", log)
    return [len(rows.split(";")) * len(columns.split(";")) for rows, columns in sides]


def main() -> None:
    build()
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        base = prepare(Path(shutil.copy(sys.argv[1], scratch)))
        problem, plan, cache = (Path(scratch) / name for name in ["p.json", "plan.json", "roads"])
        log = base.with_suffix(".log")
        with serving(base) as url:
            write_problem(problem, url, 1000, "for-the-plan")
            shakedown("solve", problem, "--time-limit=3s", "-o", plan)
            for name, places in [
                ("1,000 places", 1000),
                ("20 more", 1020),
                ("The same again", 1020),
            ]:
                write_problem(problem, url, places, cache.name)
                seen, started = len(log.read_text()), time.monotonic()
                shakedown("propose", problem, plan, f"o{places - 2}")
                seconds = time.monotonic() - started
                # The server logs a request after it has answered.
                time.sleep(0.5)
                legs, size = asked(log.read_text()[seen:]), f"{cache.stat().st_size / 1e6:.1f} MB"
                rows.append([name, str(len(legs)), f"{sum(legs):,}", f"{seconds:.2f} s", size])
    print(table(["Problem", "Requests", "Legs asked for", "`propose`", "Cache"], rows), end="")


if __name__ == "__main__":
    main()
