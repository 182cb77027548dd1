#!/usr/bin/env python3
"""Read what the program writes with other programs: a .sol file with PyVRP, a workbook with openpyxl.

read_back.py PROGRAM
"""

import datetime
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import openpyxl
import pyvrp

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
# Only the second vehicle can carry anything.
INSTANCE = """NAME : idle
TYPE : HFVRP
DIMENSION : 3
VEHICLES : 3
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 4
3 6 8
DEMAND_SECTION
1 0
2 5
3 5
CAPACITY_SECTION
1 1
2 10
3 2
DEPOT_SECTION
1
EOF
"""


def main() -> None:
    program = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)

        def run(*arguments: str | Path) -> None:
            subprocess.run([program, *arguments], cwd=folder, check=True, stdout=subprocess.DEVNULL)

        (folder / "idle.vrp").write_text(INSTANCE)
        run("solve", "idle.vrp", "--iterations=50", "-o", "idle.sol")
        solution = pyvrp.read_solution(folder / "idle.sol", pyvrp.read(folder / "idle.vrp"))
        assert solution.is_feasible() and solution.distance() == 20
        assert [route.vehicle_type() for route in solution.routes()] == [1]

        run("init", EXAMPLES / "export.csv")
        run("solve", "problem.yaml", "--iterations=200", "-o", "plan.json", "-o", "plan.xlsx")
        routes = json.loads((folder / "plan.json").read_text())["routes"]
        book = openpyxl.load_workbook(folder / "plan.xlsx")
        assert book.sheetnames == sorted({route["day"] for route in routes})
        rows = [row for sheet in book for row in sheet.iter_rows(min_row=2, values_only=True)]
        stops = [stop for route in routes for stop in route["stops"]]
        for row, stop in zip(rows, stops, strict=True):
            assert row[3] == stop["customer"] and "01000" in row
            assert abs(row[5] - datetime.timedelta(minutes=stop["start"])).total_seconds() <= 31


if __name__ == "__main__":
    main()
