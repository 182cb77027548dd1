"""Runs the release build of the program, and has `shakedown check` price each plan."""

import json
import subprocess
import sys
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


def generate(problem: Path, orders: int, vehicles: int, seed: int = 1, days: int = 20) -> Path:
    """Writes a problem of furniture orders, all required."""
    flags = [f"--orders={orders}", f"--days={days}", f"--vehicles={vehicles}", f"--seed={seed}"]
    generator = ROOT / "examples" / "make_furniture.py"
    subprocess.run([sys.executable, generator, problem, "--all-required", *flags], check=True)
    return problem


def table(header: list[str], rows: list[list[str]]) -> str:
    """In Markdown, with all but the first column aligned right."""
    rule = ["---", *["---:"] * (len(header) - 1)]
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, rule, *rows])
