"""Uses the service as VROOM's users do: as_vroom.py PROGRAM [INPUTS].

VROOM's plan mode checks the answers to generated inputs, openrouteservice's client gets a plan, and the
description is held against the OpenAPI specification and against real requests.
"""

import importlib.metadata  # noqa: F401  openrouteservice needs it, and forgets to import it.
import json
import random
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from pathlib import Path

import jsonschema
import openrouteservice
from openapi_spec_validator import validate
from openrouteservice.optimization import Job, Vehicle
from service import Service, serving
from vroom_inputs import EVERY_KEY, Firm, Json, by_vroom, disagreements, with_steps


def faults_of_times(given: Json, output: Json) -> list[str]:
    """Plan mode chooses its own times, so ours are replayed here. Speeds can shift them by a second."""
    items = {("job", job["id"]): job for job in given["jobs"]}
    items |= {
        (end, one[end]["id"]): one[end]
        for one in given["shipments"]
        for end in ("pickup", "delivery")
    }
    faults = []
    for route in output["routes"]:
        vehicle = given["vehicles"][route["vehicle"]]
        items |= {("break", one["id"]): one for one in vehicle.get("breaks", [])}
        durations = given["matrices"][vehicle.get("profile", "car")]["durations"]
        pace = round(100 / vehicle.get("speed_factor", 1)) / 100
        for before, step in pairwise(route["steps"]):
            left = sum(before[key] for key in ("arrival", "waiting_time", "setup", "service"))
            if step["arrival"] != left + step["duration"] - before["duration"]:
                faults.append(f"the times of {step} do not add up")
        for before, step in pairwise(one for one in route["steps"] if one["type"] != "break"):
            drive = pace * durations[before["location_index"]][step["location_index"]]
            if abs(step["duration"] - before["duration"] - drive) > 1 + len(
                vehicle.get("breaks", [])
            ):
                faults.append(f"the way to {step} takes {drive}")
        for step in route["steps"]:
            shift = [vehicle["time_window"]] if "time_window" in vehicle else None
            windows = items[step["type"], step["id"]].get("time_windows") if "id" in step else shift
            start = step["arrival"] + step["waiting_time"]
            if windows and not any(opens <= start <= closes for opens, closes in windows):
                faults.append(f"{step} is outside {windows}")
    return faults


def faults_of_input(service: Service, seed: int) -> list[str]:
    dice = random.Random(seed)
    share = dice.choice([0.3, 0.6, 0.9])
    uses = {key for key in sorted(EVERY_KEY) if dice.random() < share}
    given = Firm(seed, uses).input(dice.randint(4, 30), dice.randint(5, 12))
    status, output = service.ask("/", given | {"options": {"x": 0}})
    if status == 200 and seed % 4 == 0:
        first = output["summary"]
        status, output = service.ask("/", with_steps(given, output) | {"options": {"l": 0}})
        if status == 200 and output["summary"]["unassigned"] > first["unassigned"]:
            return [f"input {seed}: its steps are not kept"]
    if status != 200:
        return [f"input {seed}: {output}"]
    if not output["routes"]:
        served = by_vroom(given)[0]["routes"]
        return [f"input {seed}: nothing is served"] if served else []
    return [
        f"input {seed}: {one}"
        for one in disagreements(given, output) + faults_of_times(given, output)
    ]


def use_the_client(service: Service) -> None:
    client = openrouteservice.Client(base_url=f"http://127.0.0.1:{service.port}")
    plan = client.optimization(
        jobs=[Job(7, location_index=2, amount=[1]), Job(8, location_index=1, amount=[1])],
        vehicles=[Vehicle(1, start_index=0, end_index=0, capacity=[2])],
        matrix=[[0, 100, 900], [900, 0, 200], [300, 900, 0]],
    )
    assert plan["summary"]["cost"] == 600, plan
    assert [step.get("id") for step in plan["routes"][0]["steps"]] == [None, 8, 7, None], plan


def hold_to_the_description(service: Service) -> None:
    _, description = service.ask("/openapi.json")
    validate(description)

    def conforms(name: str, value: object) -> None:
        schema = {"$ref": f"#/components/schemas/{name}", "components": description["components"]}
        jsonschema.validate(value, schema)

    def exchange(route: str, names: str, body: Json) -> Json:
        status, answer = service.ask(route, body)
        assert status == 200, answer
        for name, value in zip(names.split(), (body, answer), strict=True):
            conforms(name, value)
        return dict(answer)

    problem = json.loads((Path(__file__).parents[1] / "tests/version-1/problem.json").read_text())
    plan = exchange("/v1/solve", "Solve Plan", {"problem": problem, "iterations": 100})
    exchange("/v1/check", "Check Plan", {"problem": problem, "plan": plan})
    customer = problem["customers"][0]["id"]
    exchange(
        "/v1/propose", "Propose Proposals", {"problem": problem, "plan": plan, "customer": customer}
    )
    exchange("/", "VroomInput VroomOutput", Firm(1, EVERY_KEY).input(8, 4) | {"options": {"x": 0}})
    conforms("Refusal", service.ask("/v1/solve", {})[1])


def main() -> None:
    count = int(sys.argv[2]) if len(sys.argv) > 2 else 200
    with serving(sys.argv[1]) as service, ThreadPoolExecutor(2) as pool:
        use_the_client(service)
        hold_to_the_description(service)
        found = pool.map(lambda seed: faults_of_input(service, seed), range(count))
        if faults := [fault for own in found for fault in own]:
            sys.exit("\n".join(faults))
    print(f"VROOM's plan mode agrees on {count} inputs.")


if __name__ == "__main__":
    main()
