"""Has the program write the pages that click_through.py opens."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
MARKUP = "\"'><img src=x onerror=console.error(1)></script>&lt;"
SCRIPT_LINK = "javascript:console.error(12345)"
CREDIT = f"© Makers {MARKUP}"


def write_problems(folder: Path) -> None:
    generator = [sys.executable, str(EXAMPLES / "make_furniture.py"), "--contacts"]
    for flags in [["300.yaml"], ["2000.yaml", "--orders=2000", "--vehicles=24"]]:
        subprocess.run([*generator, *flags], cwd=folder, check=True)
    data = {MARKUP: "Dock 4", "Name": MARKUP, "Address": MARKUP, "Notes": "W" * 200}
    data |= {"Phone": SCRIPT_LINK, "Mobile": f"12345{MARKUP}", "Web": SCRIPT_LINK}
    problem = {
        "name": MARKUP,
        "travel": {"type": "matrix", "durations": [[0, 30], [30, 0]]},
        "objective": {"lateness": 1},
        "depots": [{"id": MARKUP, "location": {"index": 0}, "data": data}],
        "vehicles": [{"id": MARKUP, "capacity": {MARKUP: 1}, "data": data}],
        "customers": [
            {
                "id": MARKUP,
                "location": {"index": 1},
                "window": [0, 10],
                "demand": {MARKUP: 1},
                "data": data,
            },
            {"id": "left", "location": {"index": 1}, "requires": [MARKUP], "data": data},
        ],
    }
    (folder / "markup.yaml").write_text(json.dumps(problem))
    empty = "{travel: {type: euclidean}, depots: [], vehicles: [], customers: []}"
    (folder / "empty.yaml").write_text(empty)
    export = (EXAMPLES / "export.csv").read_text(encoding="utf-8") + "00999;;Client 99;Inconnue\n"
    (folder / "export.csv").write_text(export, encoding="utf-8")
    # The chart of all instances needs complete plans, which a limit on time would leave to chance.
    design = {
        "instances": [str(EXAMPLES / name) for name in ["furniture.yaml", "small.yaml"]],
        "schedules": ["default", "replan"],
        "seeds": 1,
        "budget": {"iterations": 20000},
    }
    (folder / "experiment.yaml").write_text(json.dumps(design))


def write_pages(program: Path, folder: Path, tile_server: str) -> None:
    def run(*arguments: str) -> None:
        subprocess.run([program, *arguments], cwd=folder, check=True, stdout=subprocess.DEVNULL)

    def solve(problem: str, name: str, *flags: str) -> None:
        shutil.rmtree(folder / name, ignore_errors=True)
        outputs = ["-o", f"{name}.html", "-o", f"{name}.json", "--sheets", name]
        run("solve", f"{problem}.yaml", "--iterations=10000", *outputs, *flags)

    write_problems(folder)
    (folder / "export.yaml").unlink(missing_ok=True)
    run("init", "export.csv", "-o", "export.yaml")
    draft = (folder / "export.yaml").read_bytes()
    (folder / "export.yaml").write_bytes(draft.replace(b"# no_location", b"no_location"))
    for name in ["300", "2000", "markup", "empty", "export"]:
        solve(name, name)
    solve("300", "replan", "--initial=300.json", "--from=2027-03-02")
    tiles = ["--tiles", tile_server + "/{z}/{x}/{y}", "--tiles-credit", CREDIT]
    run("check", "300.yaml", "300.json", "-o", "streets.html", *tiles)
    run("experiment", "run", "experiment.yaml")
    run("experiment", "report", "experiment.yaml", "-o", "report.html")
