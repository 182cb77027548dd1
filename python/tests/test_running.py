import json
import multiprocessing
import pickle
import shutil
import signal
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest
import shakedown
from dask.distributed import Client, LocalCluster

SMALL = "examples/small.yaml"
FOR_EVER = {"iterations": 10**15}


def test_a_callback_stops_the_search(capsys):
    seen = []

    def watch(now):
        seen.append(now)
        return now.unserved == 0

    plan = shakedown.solve(SMALL, **FOR_EVER, callback=watch, progress=True)
    assert plan.cost == pytest.approx(seen[-1].cost, abs=0.01) and not plan.unserved
    assert "best" in capsys.readouterr().err


def test_an_error_in_the_callback_comes_through():
    with pytest.raises(ZeroDivisionError):
        shakedown.solve(SMALL, **FOR_EVER, callback=lambda now: 1 / 0)


def test_ctrl_c_leaves_the_best_plan():
    def press(now):
        if now.unserved == 0:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(shakedown.Interrupted) as caught:
        shakedown.solve(SMALL, **FOR_EVER, callback=press)
    assert caught.value.plan.routes and not caught.value.plan.unserved


@pytest.mark.parametrize("call", ["solve", "exact"])
def test_ctrl_c_from_a_terminal_ends_a_long_call(shop, call):
    """The signal comes once the search has its own thread."""
    shop["vehicles"] = [{"id": number, "capacity": 7} for number in range(12)]
    shop["customers"] = [
        {"id": number, "location": {"x": number * 37 % 101, "y": number**2 % 89}, "demand": 1}
        for number in range(50)
    ]
    script = f"""
import os, signal, threading, time
from shakedown import *
def press():
    while not any(one.name == "shakedown" for one in threading.enumerate()):
        time.sleep(0.01)
    time.sleep(0.5)
    os.kill(os.getpid(), signal.SIGINT)
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Thread(target=press, daemon=True).start()
try:
    {call}({shop}, 3600)
except Interrupted as stopped:
    print(len(stopped.plan.unserved), "unserved")
"""
    done = subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
    assert done.stdout.strip() == b"0 unserved"


def test_two_threads_search_at_once():
    """Each stops only once the other has searched too."""
    has_searched = [threading.Event(), threading.Event()]

    def solve(own):
        def watch(now):
            if now.iterations > 0:
                has_searched[own].set()
            return has_searched[own].is_set() and has_searched[1 - own].is_set()

        return shakedown.solve(SMALL, **FOR_EVER, callback=watch)

    with ThreadPoolExecutor(2) as pool:
        assert all(plan.routes for plan in pool.map(solve, [0, 1]))


def test_pickles_need_no_files():
    problem = shakedown.Problem("examples/furniture.yaml")
    plan = shakedown.solve(problem, iterations=50)
    packed = pickle.dumps((problem, plan))
    shutil.rmtree("examples")
    problem, unpacked = pickle.loads(packed)
    assert unpacked == plan and unpacked.to_html() == shakedown.check(problem, plan).to_html()
    assert shakedown.solve(problem, iterations=50).routes == plan.routes


def test_an_unpickled_plan_does_not_overwrite_its_orders():
    problem = pickle.loads(pickle.dumps(shakedown.Problem("examples/furniture.yaml")))
    plan = pickle.loads(pickle.dumps(shakedown.solve(problem, iterations=1)))
    with pytest.raises(shakedown.InputError):
        plan.save("examples/furniture-orders.csv")


def test_an_unpickled_plan_may_name_what_is_gone(shop):
    shop["vehicles"].append({"id": "bike"})
    shop["locks"] = [{"vehicle": "bike", "customers": ["desk"]}]
    first = shakedown.solve(shop, iterations=10)
    shop["locks"][0]["vehicle"] = "van"
    shop["customers"][0]["vehicles"] = ["van", "bike"]
    del shop["customers"][2], shop["vehicles"][1]
    with pytest.warns(shakedown.InputWarning, match="no order `desk`"):
        plan = shakedown.solve(shop, iterations=10, initial=first)
    pickle.loads(pickle.dumps(plan)).save("plan.sol")
    assert Path("plan.sol").read_text().endswith("Cost 12\n")


def test_vrooms_input_keeps_its_meaning_in_a_pickle():
    given = json.loads(Path("examples/vroom.json").read_text())
    given["vehicles"][0]["costs"] = {"per_hour": 0, "per_task_hour": 3600}
    problem = pickle.loads(pickle.dumps(shakedown.Problem(given)))
    plan = pickle.loads(pickle.dumps(shakedown.solve(problem, iterations=50)))
    plan.save("plan.vroom.json")
    assert json.loads(Path("plan.vroom.json").read_text())["summary"]["cost"] == plan.cost == 5100


def test_an_unpickled_plan_saves_the_same_files():
    morning = shakedown.solve("examples/monday.yaml", iterations=100)
    status = "examples/monday-status.csv"
    plan = shakedown.solve(
        "examples/monday.yaml", iterations=100, initial=morning, now="09:30", status=status
    )
    for extension in ["json", "csv"]:
        plan.save(f"a.{extension}")
        pickle.loads(pickle.dumps(plan)).save(f"b.{extension}")
        assert Path(f"a.{extension}").read_text() == Path(f"b.{extension}").read_text()


def test_plans_and_errors_come_back_from_processes(shop):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert pool.submit(shakedown.solve, shop, iterations=50).result().cost == 14
        error = pool.submit(shakedown.solve, shop, threads=0).exception()
    assert isinstance(error, shakedown.InputError) and error.path == "threads"


def test_solves_spread_over_a_dask_cluster():
    problem = shakedown.Problem(SMALL)
    settings = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=2, **settings) as cluster, Client(cluster) as client:
        workers = list(client.nthreads())
        futures = [
            client.submit(
                shakedown.solve, problem, seed=seed, iterations=200, workers=workers[seed % 2]
            )
            for seed in range(4)
        ]
        plans = client.gather(futures)
    for seed, plan in enumerate(plans):
        assert plan.routes == shakedown.solve(problem, seed=seed, iterations=200).routes
