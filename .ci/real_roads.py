#!/usr/bin/env python3
"""Plan on a real OSRM server, hold each leg against the server's, and plan again with it stopped.

    PYTHONPATH=benches real_roads.py PROGRAM

The map is a made-up town with one-way streets. The server runs on loopback.
"""

import itertools
import json
import math
import random
import subprocess
import sys
import tempfile
import urllib.error
import urllib.request
from pathlib import Path
from typing import Any

from osrm import prepare, serving

STREETS, BLOCK = 14, 0.002
PLACES = 131
PLAN = ["solve", "p.json", "--iterations=2000", "-o", "plan.json", "-o", "plan.geojson"]


def write_map(path: Path) -> None:
    rng, lines = random.Random(1), ['<osm version="0.6">']
    for row, column in itertools.product(range(STREETS), repeat=2):
        lat, lon = (BLOCK * (step + rng.uniform(-0.2, 0.2)) for step in (row, column))
        node = f'id="{1 + row * STREETS + column}" lat="{45 + lat:.6f}" lon="{10 + lon:.6f}"'
        lines.append(f'<node {node} version="1"/>')
    across = [[1 + row * STREETS + column for column in range(STREETS)] for row in range(STREETS)]
    for number, nodes in enumerate([*across, *zip(*across, strict=True)]):
        is_main = number % STREETS in (0, 6, STREETS - 1)
        kind, oneway = ("primary", "no") if is_main else ("residential", ["yes", "-1"][number % 2])
        lines += [f'<way id="{number + 1}" version="1">', *(f'<nd ref="{at}"/>' for at in nodes)]
        lines.append(f'<tag k="highway" v="{kind}"/><tag k="oneway" v="{oneway}"/></way>')
    path.write_text("\n".join([*lines, "</osm>"]))


def write_problem(folder: Path, url: str, places: list[dict[str, float]]) -> None:
    problem = {
        "travel": {"type": "osrm", "url": url, "profile": "driving", "cache": "roads.cache"},
        "depots": [{"id": "store", "location": places[0]}],
        "vehicles": [{"id": f"van-{van}", "max_stops": 50} for van in range(3)],
        "customers": [{"id": f"o{n}", "location": at} for n, at in enumerate(places) if n > 0],
    }
    (folder / "p.json").write_text(json.dumps(problem))


def ask(url: str, places: list[dict[str, float]], query: str) -> dict[str, Any]:
    points = ";".join(f"{at['lon']},{at['lat']}" for at in places)
    address = f"{url}/table/v1/driving/{points}?annotations=duration,distance{query}"
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(address) as reply:
            return dict(json.load(reply))
    except urllib.error.HTTPError as refusal:
        return dict(json.load(refusal))


def compare_legs(url: str, places: list[dict[str, float]], folder: Path) -> None:
    assert ask(url, places, "")["code"] == "TooBig", "one request would do"
    rows = [ask(url, places, f"&sources={row}") for row in range(len(places))]
    plain = json.loads((folder / "plain.json").read_text())
    indices = [item["location"]["index"] for item in plain["depots"] + plain["customers"]]
    # We keep thousandths of a minute and of a kilometre.
    for key, unit in [("durations", 60), ("distances", 1000)]:
        for row, column in itertools.product(range(len(places)), repeat=2):
            ours, theirs = plain["travel"][key][indices[row]][indices[column]], rows[row][key][0]
            assert abs(ours - max(0, theirs[column]) / unit) < 0.000501, (key, row, column)

    routes = json.loads((folder / "plan.json").read_text())["routes"]
    features = json.loads((folder / "plan.geojson").read_text())["features"]
    lines = [
        one["geometry"]["coordinates"] for one in features if one["properties"]["kind"] == "route"
    ]
    assert sum(len(route["stops"]) for route in routes) == len(places) - 1
    for route, line in zip(routes, lines, strict=True):
        calls = [0, *(int(stop["customer"][1:]) for stop in route["stops"]), 0]
        seconds = sum(rows[a]["durations"][0][b] for a, b in itertools.pairwise(calls))
        assert abs(route["driving"] - seconds / 60) < 0.001 * len(calls)
        points = [(78.8 * lon, 111.1 * lat) for lon, lat in line]
        km = sum(math.dist(a, b) for a, b in itertools.pairwise(points))
        assert abs(km / route["distance"] - 1) < 0.02, "the line is not the road that is driven"


def main() -> None:
    program, rng = Path(sys.argv[1]).resolve(), random.Random(2)
    spots = [[rng.uniform(0, BLOCK * (STREETS - 1)) for _ in range(2)] for _ in range(PLACES)]
    places = [{"lat": round(45 + north, 6), "lon": round(10 + east, 6)} for north, east in spots]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)

        def run(*arguments: str) -> subprocess.CompletedProcess[str]:
            done = subprocess.run(
                [program, *arguments], cwd=folder, capture_output=True, text=True, check=False
            )
            assert done.returncode == 0, done.stderr
            return done

        write_map(folder / "town.osm")
        base = prepare(folder / "town.osm")
        for flags, warning in [
            ([], "km from `o3`, so it cannot be reached"),
            (["--default-radius=500"], "no road near `o3`"),
        ]:
            with serving(base, *flags) as url:
                write_problem(folder, url, [*places[:3], {"lat": 45.2, "lon": 10.0}])
                assert warning in run(*PLAN).stderr
            (folder / "roads.cache").unlink()

        with serving(base) as url:
            write_problem(folder, url, places)
            assert run(*PLAN).stderr == ""
            run("convert", "p.json", "-o", "plain.json")
            compare_legs(url, places, folder)
        first = [(folder / name).read_text() for name in ["plan.json", "plan.geojson"]]
        again = run(*PLAN)
        assert again.stderr == "" and "all legs from the cache" in again.stdout
        assert first == [(folder / name).read_text() for name in ["plan.json", "plan.geojson"]]
    print(f"{PLACES**2} legs are the server's, and the cache gives the same plan and map.")


if __name__ == "__main__":
    main()
