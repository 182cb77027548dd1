"""Runs the release build of the program, and has `shakedown check` price each plan."""

import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = ROOT / "target" / "release" / "shakedown"


@dataclass(frozen=True)
class Checked:
    cost: float
    unserved: int
    violations: int


def build() -> None:
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)


def shakedown(*arguments: str | Path) -> str:
    done = subprocess.run([PROGRAM, *arguments], capture_output=True, text=True, check=False)
    # Status 1 is a plan that breaks a rule, which is a result like any other.
    if done.returncode not in (0, 1):
        sys.exit(f"shakedown {' '.join(map(str, arguments))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def check(instance: Path, plan: Path, reading: list[str]) -> Checked:
    result = json.loads(shakedown("check", instance, plan, "--json", *reading))
    return Checked(result["cost"]["total"], len(result["unserved"]), len(result["violations"]))


def solve(instance: Path, search: list[str], reading: list[str]) -> Checked:
    with tempfile.TemporaryDirectory() as folder:
        plan = Path(folder) / "plan.sol"
        shakedown("solve", instance, "--output", plan, *search, *reading)
        return check(instance, plan, reading)


def table(header: list[str], rows: list[list[str]]) -> str:
    """In Markdown, with all but the first column aligned right."""
    rule = ["---", *["---:"] * (len(header) - 1)]
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, rule, *rows])
