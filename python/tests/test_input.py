import datetime

import numpy
import pandas
import pytest
import shakedown


def orders(**columns):
    return pandas.DataFrame({"id": ["a", "b"], "x": [1, 2], "y": 1, "demand": 1, **columns})


def on_matrix(shop, matrix):
    for index, place in enumerate(shop["depots"] + shop["customers"]):
        place["location"] = {"index": index}
    return {**shop, "travel": {"type": "matrix", "durations": matrix}}


def test_data_frames_give_the_plan_of_their_files():
    problem = shakedown.Problem("examples/furniture.yaml").to_dict()
    problem["customers"] = pandas.read_csv("examples/furniture-orders.csv")
    plans = [shakedown.solve(one, iterations=100) for one in (problem, "examples/furniture.yaml")]
    assert plans[0].routes == plans[1].routes


def test_cells_may_be_of_pythons_own_types(shop):
    shop["customers"] = pandas.DataFrame(
        {
            "id": [7, 8],
            "x": [3, 3.125],
            "y": [4, 4],
            "demand": [1, 1],
            "from": [datetime.time(9), None],
            "service": [pandas.Timedelta("30m"), pandas.NaT],
        }
    )
    stops = shakedown.solve(shop, iterations=10).to_dataframe().set_index("customer")
    assert stops.start["7"] >= 540 and stops.departure["7"] == stops.start["7"] + 30
    assert stops.departure["8"] == stops.start["8"]


def test_what_pandas_adds_to_a_table_is_understood(shop):
    days = ["2027-03-01", "2027-03-02"]
    table = orders(
        date=days,
        to=pandas.to_datetime(["08:00", None], format="%H:%M"),
        created=pandas.to_datetime(days).tz_localize("UTC"),
    )
    shop.update(days=days, customers=table.set_index(["date", "id"]), csv={"ignore": ["created"]})
    shop["vehicles"] = pandas.DataFrame({"id": ["van", "any"], "capacity": [3, numpy.inf]})
    first, second = shakedown.Problem(shop).to_dict()["customers"]
    assert (first["days"], first["window"], second["days"]) == (days[:1], [0, 480], days[1:])


def test_accents_are_composed_as_in_files(shop):
    shop["customers"][0]["id"] = "Mu\u0308ller"
    plan = shakedown.solve(shop, iterations=10)
    plan.save("plan.json")
    assert shakedown.check(shop, "plan.json").violations == ()
    assert shakedown.propose(shop, plan, "Mu\u0308ller")


def test_a_problem_outlives_a_change_of_folder(shop, monkeypatch):
    orders().to_csv("orders.csv", index=False)
    problem = shakedown.Problem({**shop, "customers": "orders.csv"})
    monkeypatch.chdir("examples")
    assert len(shakedown.solve(problem, iterations=10).routes[0].stops) == 2


def test_a_midnight_among_other_times_is_a_time(shop):
    shop["days"] = ["2027-03-01", "2027-03-02"]
    opens, closes = ["2027-03-01 08:00", "2027-03-01 22:00"], ["2027-03-01 09:00", "2027-03-02"]
    times = {"from": map(pandas.Timestamp, opens), "to": map(pandas.Timestamp, closes)}
    shop["customers"] = pandas.DataFrame({"id": ["a", "b"], "x": 1, "y": 1, "demand": 1, **times})
    late = shakedown.Problem(shop).to_dict()["customers"][1]
    assert (late["days"], late["window"]) == (["2027-03-01"], [1320, 1440])


@pytest.mark.parametrize("form", [numpy.array, numpy.asfortranarray, pandas.DataFrame, list])
def test_a_matrix_is_read_row_by_row(shop, form):
    one_way = [[0, 1, 9, 9], [9, 0, 1, 9], [9, 9, 0, 1], [1, 9, 9, 0]]
    plan = shakedown.solve(on_matrix(shop, form(one_way)), iterations=50)
    assert (plan.cost, plan.routes[0].customers) == (4, ["sofa", "bed", "desk"])


def test_nan_is_no_road(shop):
    matrix = numpy.ones((4, 4)) - numpy.eye(4)
    matrix[:3, 3] = numpy.nan
    plan = shakedown.solve(on_matrix(shop, matrix), iterations=50)
    assert [order.customer for order in plan.unserved] == ["desk"]


@pytest.mark.parametrize(
    "matrix", [numpy.ones((4, 3)), -numpy.ones((4, 4)), numpy.full((4, 4), "a")]
)
def test_a_bad_matrix_is_named(shop, matrix):
    with pytest.raises(shakedown.InputError) as caught:
        shakedown.solve(on_matrix(shop, matrix))
    assert caught.value.path.startswith("travel.durations")


@pytest.mark.parametrize(
    ("change", "path"),
    [
        ({"vehicles": [{"id": "van", "capacity": -1}]}, "vehicles[0].capacity"),
        ({"vehicles": [{"id": "van", "capacity": object()}]}, "vehicles[0].capacity"),
        (
            {"customers": pandas.DataFrame({"id": ["a", "b"], "x": [1, "far"], "y": 1})},
            "customers[1].x",
        ),
        ({"customers": orders(demand=[1, numpy.inf])}, "customers[1].demand"),
        ({"customers": orders(vehicles=[["van"], []])}, "customers[1].vehicles"),
    ],
)
def test_a_mistake_has_its_path(shop, change, path):
    with pytest.raises(shakedown.InputError) as caught:
        shakedown.solve({**shop, **change})
    assert caught.value.path == path and caught.value.cause in str(caught.value)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("time_limit", -1),
        ("seed", "one"),
        ("threads", 0),
        ("iterations", 1.5),
        ("now", "soon"),
        ("margin", -5),
    ],
)
def test_a_bad_argument_is_named(shop, name, value):
    with pytest.raises(shakedown.InputError) as caught:
        shakedown.solve(shop, **{name: value})
    assert name in caught.value.path


def test_a_table_takes_the_settings_of_a_file(shop, recwarn):
    table = orders(phone=["0341", "0342"]).rename(columns={"demand": "boxes"})
    shop["customers"] = {"file": table, "columns": {"demand": "boxes"}, "data": ["phone"]}
    first = shakedown.Problem(shop).to_dict()["customers"][0]
    assert (first["demand"], first["data"], list(recwarn)) == ({"load": 1}, {"phone": "0341"}, [])


def test_a_mapped_column_is_read_as_under_its_own_name(shop):
    def read(key, frame, **settings):
        return shakedown.Problem({**shop, key: {"file": frame, **settings}}).to_dict()

    own = orders(requires=None, window=[["08:00", 720], [None, 600]])
    mapped = own.rename(columns={"requires": "Needs", "window": "Our hours"}).assign(Note=None)
    columns = {"requires": "Needs", "window": "our_hours"}
    assert read("customers", mapped, columns=columns, data=["Note"]) == read("customers", own)
    with pytest.raises(shakedown.InputError, match="an empty list allows none"):
        read("customers", orders(Trucks=[[], ["van"]]), columns={"vehicles": "Trucks"})
    fleet = pandas.DataFrame({"id": ["van"], "capacity": [numpy.inf]})
    mapped = fleet.rename(columns={"capacity": "Limit"})
    assert read("vehicles", mapped, columns={"capacity": "Limit"}) == read("vehicles", fleet)


@pytest.mark.parametrize("cell", [{"floor": 3}, pandas.Interval(0, 1), numpy.inf])
def test_a_column_that_cannot_be_read_is_named_with_the_way_out(shop, cell):
    shop["customers"] = orders(extra=[cell, cell]).rename(columns={"id": "order_id"})
    with pytest.raises(shakedown.InputError, match=r"extra: .*ignore"):
        shakedown.Problem(shop)
    assert shakedown.Problem({**shop, "csv": {"ignore": ["extra"]}})


def test_old_row_labels_and_a_bare_matrix_are_noticed(shop):
    problem = on_matrix(shop, numpy.ones((4, 4)))
    problem["customers"] = pandas.DataFrame({"id": ["a", "b"], "demand": 1}).reset_index()
    with pytest.warns(shakedown.InputWarning, match="reset_index"):
        shakedown.Problem(problem)
    with pytest.warns(shakedown.InputWarning, match="reset_index"):
        shakedown.Problem({**problem, "customers": {"file": problem["customers"]}})
    with pytest.raises(shakedown.InputError, match="travel: give a matrix as"):
        shakedown.Problem({**problem, "travel": numpy.ones((4, 4))})


def test_orders_beyond_the_horizon_are_counted(shop):
    shop.update(days=["2027-03-01"], customers=orders(date=["2027-03-01", "2027-03-02"]))
    plan = shakedown.solve(shop, iterations=10)
    assert plan.not_due == 1 and "1 due on other days" in repr(plan)


def test_a_slip_is_a_warning(shop):
    shop["vehicles"][0]["skills"] = ["welder"]
    shop["customers"][0]["requires"] = ["wellder"]
    with pytest.warns(shakedown.InputWarning, match="welder"):
        shakedown.solve(shop, iterations=1)


def test_a_plan_does_not_overwrite_its_orders():
    plan = shakedown.solve("examples/furniture.yaml", iterations=1)
    with pytest.raises(shakedown.InputError):
        plan.save("examples/furniture-orders.csv")
