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


def shakedown(*arguments: str | Path) -> str:
    if not PROGRAM.exists():
        sys.exit("Build the program first: cargo build --release")
    done = subprocess.run([PROGRAM, *arguments], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"shakedown {' '.join(map(str, arguments))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def check(instance: Path, plan: Path, reading: list[str]) -> Checked:
    result = json.loads(shakedown("check", instance, plan, "--json", *reading))
    return Checked(result["cost"]["total"], len(result["unserved"]))


def solve(instance: Path, search: list[str], reading: list[str]) -> Checked:
    with tempfile.TemporaryDirectory() as folder:
        plan = Path(folder) / "plan.sol"
        shakedown("solve", instance, "--output", plan, *search, *reading)
        return check(instance, plan, reading)
