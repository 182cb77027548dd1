import json
import os
import re
import subprocess
import sys
import typing
import warnings
from pathlib import Path

import pandas
import pytest
import shakedown

INSTALLED = str(Path(sys.executable).with_name("shakedown"))
PROGRAM = os.environ.get("SHAKEDOWN_PROGRAM", INSTALLED)


def command(line, program=PROGRAM):
    done = subprocess.run([program, *line.split()], check=False, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def untimed(plan):
    return {**plan, "run": {**plan["run"], "seconds": None}}


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_of_the_docs_run(root, page):
    examples, names = re.findall(r"```python\n(.*?)```", (root / page).read_text(), re.DOTALL), {}
    for example in examples:
        exec(example, names)  # noqa: S102
    assert names["plan"].routes


def test_each_built_in_schedule_gives_the_programs_plan(root):
    lines = Path("examples/furniture-orders.csv").read_text().splitlines(keepends=True)
    Path("examples/furniture-orders.csv").write_text("".join(lines[:61]))
    names = [file.stem for file in (root / "configs").glob("*.yaml")]
    assert "default" in names
    for name in names:
        command(
            f"solve examples/furniture.yaml --config {name} --seed 3 --iterations 1000 -o p.json"
        )
        plan = shakedown.solve("examples/furniture.yaml", seed=3, iterations=1000, config=name)
        assert untimed(plan.to_dict()) == untimed(json.loads(Path("p.json").read_text())), name


def test_a_midday_replan_is_the_programs():
    morning = shakedown.solve("examples/monday.yaml", iterations=300)
    morning.save("morning.json")
    news = "--now 09:30 --status examples/monday-status.csv --off blue"
    command(f"solve examples/monday.yaml --initial morning.json {news} --iterations 300 -o p.json")
    status = [
        {"customer": "table", "status": "failed"},
        {"customer": "sofa", "status": "done", "time": "08:55"},
    ]
    plan = shakedown.solve(
        "examples/monday.yaml",
        iterations=300,
        initial=morning,
        now="09:30",
        status=status,
        off="blue",
    )
    assert untimed(plan.to_dict()) == untimed(json.loads(Path("p.json").read_text()))


@pytest.mark.parametrize("extension", ["json", "sol", "csv", "xlsx"])
def test_a_saved_plan_is_read_back(shop, extension):
    shakedown.solve(shop, iterations=50).save(f"plan.{extension}")
    assert shakedown.check(shop, f"plan.{extension}").cost == 14


def test_maps_and_sheets_are_saved():
    plan = shakedown.solve("examples/furniture.yaml", iterations=50)
    plan.save("plan.geojson")
    plan.save("plan.html")
    assert json.loads(Path("plan.geojson").read_text())["type"] == "FeatureCollection"
    assert Path("plan.html").read_text() == plan.to_html()
    assert plan.to_html() != shakedown.solve("examples/furniture.yaml", iterations=200).to_html()
    assert len(plan.save_sheets("sheets")) == len(plan.routes)


def test_a_notebook_gets_text_as_text(shop):
    shop["customers"][0]["id"] = '"><script>alert(1)</script>'
    frame = shakedown.solve(shop, iterations=10)._repr_html_()
    assert frame.count("<") == 4 and "alert(1)" in frame


def test_an_unserved_order_has_its_reason(shop):
    shop["customers"][0]["demand"] = 9
    (order,) = shakedown.solve(shop, iterations=10).unserved
    assert (order.customer, order.reason) == ("sofa", "capacity")


def test_check_names_what_an_edit_breaks(shop):
    stops = shakedown.solve(shop, iterations=10).to_dataframe()
    shop["vehicles"][0]["capacity"] = 2
    assert [one.rule for one in shakedown.check(shop, stops).violations] == ["capacity"]


def test_reloads_survive_a_data_frame(shop):
    shop["vehicles"][0].update(capacity=2, reload={})
    plan = shakedown.solve(shop, iterations=100)
    again = shakedown.check(shop, plan.to_dataframe())
    assert plan.routes[0].reloads and set(again.routes) == set(plan.routes)


def test_a_midday_plan_survives_a_data_frame():
    monday = "examples/monday.yaml"
    morning = shakedown.solve(monday, iterations=100)
    plan = shakedown.solve(monday, iterations=100, initial=morning, now="09:30")
    assert shakedown.check(monday, plan.to_dataframe(), base=plan).routes == plan.routes
    with pytest.raises(shakedown.InputError, match="`base`"):
        shakedown.check(monday, plan.to_dataframe())


def test_book_gives_each_customer_one_appointment(shop):
    plan = shakedown.solve(shop, iterations=10)
    old = shakedown.book(shop, plan, ["sofa", "bed"], window="10h")
    new = shakedown.book(shop, plan, "bed", at="08:00-09:00", replace=True, appointments=old)
    assert new == [old[0], {"customer": "bed", "window": [480, 540]}]


def test_book_refuses_a_window_of_no_width(shop):
    with pytest.raises(shakedown.InputError):
        shakedown.book(shop, shakedown.solve(shop, iterations=10), "bed", window=0)


def test_appointments_keep_their_windows_in_any_form(shop):
    promises = shakedown.book(shop, shakedown.solve(shop, iterations=10), "bed", at="10:00-12:00")
    frame, text = pandas.DataFrame(promises), [{"customer": "bed", "window": "10:00-12:00"}]
    for problem, table in [(shop, frame), (shop, text), ({**shop, "appointments": frame}, None)]:
        stops = shakedown.solve(problem, iterations=10, appointments=table).to_dataframe()
        assert stops.set_index("customer").start["bed"] == 600


def test_a_plans_frame_may_have_an_index_or_no_rows(shop):
    stops = shakedown.solve(shop, iterations=10).to_dataframe()
    assert shakedown.check(shop, stops.set_index(["vehicle", "stop"])).cost == 14
    for problem in (shop, {**shop, "days": ["2027-03-01"]}):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            assert len(shakedown.check(problem, stops.iloc[:0]).unserved) == 3


def test_the_sheets_of_an_earlier_plan_get_a_warning(shop):
    shakedown.solve(shop, iterations=10).save_sheets("sheets")
    shop["vehicles"][0]["id"] = "lorry"
    with pytest.warns(shakedown.InputWarning, match="do not hand them out: route-van"):
        shakedown.solve(shop, iterations=10).save_sheets("sheets")


def test_a_schedule_that_cannot_start_gets_a_warning(shop):
    schedule = {"search": {"type": "basic-vns", "shaking": ["move"]}}
    with pytest.warns(shakedown.InputWarning, match="can never serve"):
        shakedown.solve(shop, iterations=10, config=schedule)


def test_the_functions_have_type_hints():
    assert typing.get_type_hints(shakedown.Route)["vehicle"] is str
    assert typing.get_type_hints(shakedown.check)["return"] is shakedown.Plan


def test_an_offer_is_booked_and_kept():
    problem = shakedown.Problem("examples/small.yaml")
    plan = shakedown.solve(problem, iterations=200)
    offer = shakedown.propose(problem, plan, "bed-12")[-1]
    promises = shakedown.book(problem, plan, "bed-12", at=offer)
    stops = shakedown.solve(problem, iterations=200, appointments=promises).to_dataframe()
    stop = stops.set_index("customer").loc["bed-12"]
    assert stop.booked and stop.day == offer.day
    assert offer.window[0] <= stop.start <= offer.window[1]
    with pytest.raises(shakedown.NoPlace):
        shakedown.book(problem, plan, "bed-12", at="03:00-04:00", day="2027-03-01")
    with pytest.raises(shakedown.InputError, match="one of the proposals"):
        shakedown.book(problem, plan, "bed-12", at=shakedown.propose(problem, plan, "bed-12"))


def test_exact_proves_the_optimum(shop):
    proof = shakedown.exact(shop)
    assert (proof.status, proof.cost, proof.plan.cost) == ("optimal", 14, 14)


def test_a_schedule_may_be_a_dict(shop):
    schedule = {"search": {"type": "basic-vns", "shaking": ["include", "move"]}}
    assert shakedown.solve(shop, iterations=200, config=schedule).cost == 14


def test_the_wheel_has_the_command():
    assert "Rules" in command("solve examples/small.yaml --iterations 50", INSTALLED)
    assert (
        subprocess.run(
            [INSTALLED, "solve", "none.yaml"], check=False, capture_output=True
        ).returncode
        == 2
    )
