"""Solve an instance with PyVRP, and save the best plan that it had at each of some times.

    peer_pyvrp.py INSTANCE ROUNDING SEED SECONDS=PLAN.sol...

Its search does not depend on the time limit, so one run stands for all shorter ones. Its clock
starts after it has read the instance.
"""

import sys
import time
import warnings
from pathlib import Path

import pyvrp
import vrplib
from pyvrp.constants import MAX_VALUE
from pyvrp.read import ROUND_FUNCS
from pyvrp.stop import MaxRuntime

# PyVRP reads "this vehicle may not serve that customer" as an enormous leg, and its search then
# hangs on some instances. A toll of this many distance units keeps it going. A plan that pays the
# toll fails the check.
TOLL = 1000


def read(instance: str, rounding: str) -> pyvrp.ProblemData:
    problem = pyvrp.read(instance, round_func=rounding)
    if problem.num_profiles > 1:
        weights = vrplib.read_instance(instance)["edge_weight"]
        plain, tolled = (ROUND_FUNCS[rounding](weights + toll) for toll in (0, TOLL))
        barred = [profile >= MAX_VALUE for profile in problem.distance_matrices()]
        distances = [tolled * legs + plain * ~legs for legs in barred]
        return problem.replace(distance_matrices=distances, duration_matrices=[plain] * len(barred))
    return problem


def as_text(problem: pyvrp.ProblemData, solution: pyvrp.Solution) -> str:
    """In the .sol format, in which a route's number is its vehicle's."""
    # A vehicle type's name lists the vehicles that it stands for.
    vehicles = [map(int, kind.name.split(",")) for kind in problem.vehicle_types()]
    tours = {next(vehicles[route.vehicle_type()]): route for route in solution.routes()}
    lines = []
    for vehicle in range(max(tours, default=-1) + 1):
        clients = [step.idx for step in tours.get(vehicle, []) if step.is_client()]
        nodes = " ".join(str(problem.num_depots + client) for client in clients)
        lines.append(f"Route #{vehicle + 1}: {nodes}\n")
    return "".join(lines)


def main() -> None:
    instance, rounding, seed, *wanted = sys.argv[1:]
    plans = {float(seconds): Path(plan) for seconds, plan in (w.split("=", 1) for w in wanted)}
    warnings.simplefilter("ignore")
    problem = read(instance, rounding)

    bests: dict[float, pyvrp.Solution] = {}
    started = time.monotonic()

    def note(best: pyvrp.Solution) -> None:
        bests.update((limit, best) for limit in plans if time.monotonic() - started <= limit)

    callbacks = pyvrp.IteratedLocalSearchCallbacks()
    callbacks.on_best = note
    params = pyvrp.SolveParams(ils=pyvrp.IteratedLocalSearchParams(callbacks=callbacks))
    stop = MaxRuntime(max(plans))
    result = pyvrp.solve(problem, stop, int(seed), collect_stats=False, params=params)
    bests[max(plans)] = result.best
    for limit, plan in plans.items():
        plan.write_text(as_text(problem, bests[limit]) if limit in bests else "Route #1:\n")


if __name__ == "__main__":
    main()
