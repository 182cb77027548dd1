"""Makes up inputs in VROOM's format, and has pyvroom solve them or check routes for them."""

import json
import math
import random
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

import vroom

Json = dict[str, Any]
HOUR = 3600
# pyvroom writes a solution by redirecting the standard output.
ONE_AT_A_TIME = threading.Lock()


class Firm:
    """A town of some quarters with a day's orders. `uses` says which of VROOM's keys occur."""

    def __init__(self, seed: int, uses: set[str]) -> None:
        self.random, self.uses = random.Random(seed), uses
        self.midnight = 1_803_859_200 * ("unix" in uses)
        self.quarters = [self.anywhere() for _ in range(6)]
        self.points = [self.anywhere() for _ in range(3)]

    def anywhere(self) -> tuple[float, float]:
        return self.random.uniform(0, 40_000), self.random.uniform(0, 40_000)

    def has(self, key: str, chance: float = 0.5) -> bool:
        return key in self.uses and self.random.random() < chance

    def place(self) -> int:
        if self.has("shared places", 0.3):
            return self.random.randrange(len(self.points))
        x, y = self.random.choice(self.quarters)
        near = self.random.gauss(x, 3000), self.random.gauss(y, 3000)
        self.points.append(near if self.random.random() < 0.6 else self.anywhere())
        return len(self.points) - 1

    def span(self, start: float, hours: float) -> list[int]:
        return [self.midnight + int(time * HOUR) for time in (start, start + hours)]

    def amounts(self, most: int) -> list[int]:
        return [self.random.randint(0, most), self.random.randint(1, most)]

    def task(self, number: int, earliest: float = 8, latest: float = 14) -> Json:
        dice = self.random
        task: Json = {
            "id": number,
            "location_index": self.place(),
            "service": dice.randint(60, 600),
        }
        if self.has("windows", 0.7):
            start = dice.uniform(earliest, latest)
            task["time_windows"] = [self.span(start, dice.uniform(1, 3))]
            if self.has("several windows", 0.4):
                task["time_windows"] = [self.span(start + 2.5, 1), self.span(start, 1)]
        if self.has("setup"):
            task["setup"] = dice.randint(1, 300)
        for key in ("setup_per_type", "service_per_type"):
            if self.has(key):
                task[key] = {dice.choice(["new", "senior", "nobody"]): dice.randint(0, 900)}
        return task

    def terms(self) -> Json:
        skills = {"skills": [self.random.randint(1, 3)]} if self.has("skills", 0.3) else {}
        return skills | (
            {"priority": self.random.randint(0, 100)} if self.has("priority", 0.3) else {}
        )

    def job(self, number: int) -> Json:
        job = self.task(number) | self.terms()
        return job | {"pickup" if self.has("pickups", 0.3) else "delivery": self.amounts(8)}

    def shipment(self, number: int) -> Json:
        ends = {"pickup": self.task(number, 8, 11), "delivery": self.task(number, 10, 14)}
        return ends | self.terms() | {"amount": self.amounts(8)}

    def rest(self, number: int) -> Json:
        start = 9.5 + 2.5 * number
        rest: Json = {"id": number, "service": 1800, "time_windows": [self.span(start, 1.5)]}
        if self.has("odd breaks"):
            rest["service"] = self.random.choice([0, 601, 1800])
            rest["time_windows"] = [self.span(start, 0), self.span(start + 1, 0.3)]
        if self.has("odd breaks", 0.2):
            del rest["time_windows"]
        return rest | ({"max_load": self.amounts(40)} if self.has("max_load") else {})

    def vehicle(self, number: int) -> Json:
        dice, size = self.random, self.random.choice([50, 80])
        depot = dice.randrange(3)
        vehicle: Json = {
            "id": number,
            "start_index": depot,
            "end_index": depot,
            "capacity": [size, size],
        }
        vehicle["time_window"] = self.span(dice.choice([7, 8]), 10)
        if self.has("open ends"):
            del vehicle[dice.choice(["start_index", "end_index"])]
        if self.has("no shift"):
            del vehicle["time_window"]
        optional: Json = {
            "profile": "bike",
            "type": dice.choice(["new", "senior"]),
            "speed_factor": dice.choice([0.5, 0.7, 0.83, 1.2, 1.5]),
            "max_tasks": dice.randint(4, 20),
            "max_travel_time": dice.randint(2 * HOUR, 5 * HOUR),
            "max_distance": dice.randint(80_000, 200_000),
        }
        vehicle |= {key: value for key, value in optional.items() if self.has(key)}
        if "skills" in self.uses:
            vehicle["skills"] = dice.sample([1, 2, 3], 2)
        if self.has("breaks", 0.8):
            vehicle["breaks"] = [
                self.rest(at) for at in ([1, 0] if self.has("two breaks") else [1])
            ]
        prices = {
            "fixed": 40 * size,
            "per_hour": 1800 + 30 * size,
            "per_km": size,
            "per_task_hour": 30 * size,
        }
        if "cost matrix" in self.uses:
            del prices["per_hour"]
        return vehicle | {
            "costs": {key: value for key, value in prices.items() if self.has(key, 0.8)}
        }

    def matrices(self, metres_a_second: float) -> Json:
        def table(divisor: float) -> list[list[int]]:
            # Going north is longer, so no table is symmetric.
            return [
                [
                    round((1.3 * math.dist(a, b) + 0.1 * max(b[1] - a[1], 0)) / divisor)
                    for b in self.points
                ]
                for a in self.points
            ]

        tables = {"durations": table(metres_a_second), "distances": table(1)}
        return tables | ({"costs": table(7)} if "cost matrix" in self.uses else {})

    def input(self, tasks: int, tasks_a_vehicle: int) -> Json:
        pairs = tasks // 4 * ("shipments" in self.uses)
        made: Json = {
            "jobs": [self.job(number) for number in range(tasks - 2 * pairs)],
            "shipments": [self.shipment(number) for number in range(pairs)],
            "vehicles": [self.vehicle(number) for number in range(1 + tasks // tasks_a_vehicle)],
        }
        speeds = {"car": 11, "bike": 6} if "profile" in self.uses else {"car": 11}
        return made | {"matrices": {name: self.matrices(speed) for name, speed in speeds.items()}}


USUAL = {"windows", "skills", "priority", "pickups", "fixed"}
RICH = USUAL | {"several windows", "setup", "shared places", "breaks", "open ends", "profile"}
RICH |= {"speed_factor", "max_tasks", "max_travel_time", "max_distance", "per_hour", "per_km"}
RARE = {
    "type",
    "setup_per_type",
    "service_per_type",
    "per_task_hour",
    "two breaks",
    "odd breaks",
    "max_load",
}
EVERY_KEY = RICH | RARE | {"shipments", "unix", "no shift", "cost matrix"}


def by_vroom(given: Json, *, checks: bool = False) -> tuple[Json, float]:
    """VROOM's output and the processor's seconds for its search, at exploration 5 on one thread or in plan mode."""
    with ONE_AT_A_TIME, tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "vroom.json")
        path.write_text(json.dumps(given))
        problem, started = vroom.Input.from_json(str(path)), time.process_time()
        solution = problem.check() if checks else problem.solve(exploration_level=5, nb_threads=1)
        seconds = time.process_time() - started
        solution._distances = True
        solution.to_json(str(path))
        return json.loads(path.read_text()), seconds


def with_steps(given: Json, output: Json) -> Json:
    """The input with the routes of an output as its vehicles' steps."""
    steps = {
        route["vehicle"]: [
            {key: step[key] for key in ("type", "id") if key in step} for step in route["steps"]
        ]
        for route in output["routes"]
    }
    return given | {
        "vehicles": [one | {"steps": steps.get(one["id"], [])} for one in given["vehicles"]]
    }


def disagreements(given: Json, ours: Json) -> list[str]:
    """What VROOM's plan mode finds wrong with our output."""
    theirs, _ = by_vroom(with_steps(given, ours), checks=True)
    found = [f"violation {one}" for one in theirs["summary"]["violations"]]
    for key in (
        "routes",
        "unassigned",
        "priority",
        "setup",
        "service",
        "delivery",
        "pickup",
        "distance",
    ):
        if ours["summary"][key] != theirs["summary"][key]:
            found.append(f"{key}: {ours['summary'][key]}, not {theirs['summary'][key]}")
    for own, other in zip(ours["routes"], theirs["routes"], strict=True):
        # Plan mode rounds each term, and with a speed factor it drops fractions of seconds on the way.
        has_fractions = "speed_factor" in given["vehicles"][own["vehicle"]]
        if abs(own["cost"] - other["cost"]) > 2 + has_fractions * len(own["steps"]) / 4:
            found.append(f"vehicle {own['vehicle']} costs {own['cost']}, not {other['cost']}")
        if [step["load"] for step in own["steps"]] != [step["load"] for step in other["steps"]]:
            found.append(f"vehicle {own['vehicle']} has other loads")
    return found
