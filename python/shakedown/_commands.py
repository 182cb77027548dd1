"""The commands. docs/python.md describes the arguments that several share."""

from __future__ import annotations

import datetime
import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict

from ._errors import warn, wrong
from ._plan import Plan
from ._problem import Path, ProblemLike, request_for
from ._request import Request
from ._results import Offers, Proof, Proposal, record
from ._running import Callback, run
from ._tables import PROMISE, as_csv, is_frame, rows_of
from ._values import check_local, plain

if sys.version_info >= (3, 11):
    from typing import Unpack
elif TYPE_CHECKING:
    from typing_extensions import Unpack

Day: TypeAlias = str | datetime.date
Duration: TypeAlias = float | str | datetime.timedelta
Id: TypeAlias = str | int
# `Any` stands for a DataFrame, since pandas is optional.
PlanLike: TypeAlias = Plan | Path | Mapping[str, Any] | Any
Table: TypeAlias = Path | Sequence[Mapping[str, Any]] | Any

_EDITABLE = ["day", "vehicle", "stop", "customer", "reload_after", "visit_begun"]


class Options(TypedDict, total=False):
    """What every command takes besides its own arguments."""

    first_day: Day | None
    appointments: Table | None
    round: str | None
    fewest_vehicles: bool
    margin: Duration | None
    stability: float | None
    now: str | datetime.datetime | datetime.time | None
    status: Table | None
    off: Id | Iterable[Id] | None
    base: Plan | Path | Mapping[str, Any] | None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C has stopped `solve` or `exact`. `plan` is the best so far, if there is one."""

    def __init__(self, plan: Plan | None) -> None:
        super().__init__(plan)
        self.plan = plan

    def __str__(self) -> str:
        return f"the best so far is in this exception's `plan`: {self.plan!r}"


def solve(
    problem: ProblemLike,
    time_limit: Duration | None = None,
    seed: int = 1,
    threads: int | None = None,
    iterations: int | None = None,
    config: Path | Mapping[str, Any] | None = None,
    initial: PlanLike | None = None,
    *,
    callback: Callback | None = None,
    progress: bool = False,
    **options: Unpack[Options],
) -> Plan:
    """Searches for the cheapest plan.

    `time_limit` is in seconds, and by default the schedule's or 10. `iterations` alone lifts it and
    means one thread, so that the run is repeatable; otherwise all cores are used. `config` is a
    built-in schedule's name, a path or a dict, and `initial` a plan to go on from.

    `callback` gets a `Progress` about twenty times a second, and stops the search by returning a true
    value. `progress` shows a bar. Ctrl-C raises `Interrupted`, which has the best plan so far.
    """
    if callback is not None and not callable(callback):
        raise wrong("callback", "expected a function")
    if isinstance(time_limit, float) and time_limit == math.inf:
        raise wrong("time_limit", "it has to be finite, even if a callback stops the search")
    request = _request("solve", problem, (initial, "initial"), options)
    request.add(time_limit=time_limit, seed=_whole(seed), threads=_whole(threads))
    request.add(iterations=_whole(iterations)).add_document("config", config)
    answer = run("solve", request, callback, progress)
    assert answer.planned is not None
    plan = Plan(answer.planned, answer.result)
    if answer.is_interrupted:
        raise Interrupted(plan)
    return plan


def check(problem: ProblemLike, plan: PlanLike, **options: Unpack[Options]) -> Plan:
    """Works out a plan's times and costs from scratch. Its `violations` are the rules it breaks."""
    answer = run("check", _request("check", problem, _needed(plan), options))
    assert answer.planned is not None
    return Plan(answer.planned, answer.result)


def propose(
    problem: ProblemLike,
    plan: PlanLike,
    customer: Id,
    *,
    window: Duration = "2h",
    top: int = 5,
    **options: Unpack[Options],
) -> Offers:
    """Finds up to `top` appointments that an order could be offered, each `window` wide."""
    request = _request("propose", problem, _needed(plan), options)
    request.add(customer=customer, window=str(plain(window, "window")), top=_whole(top))
    found = run("propose", request).result
    if broken := found.get("already_broken"):
        text = f"the plan has no place for the appointments of {', '.join(broken)}"
        warn(text)
    proposals = (record(Proposal, one, window=tuple(one["window"])) for one in found["proposals"])
    return record(Offers, found, proposals=tuple(proposals))


def book(
    problem: ProblemLike,
    plan: PlanLike,
    customers: Id | Iterable[Id] = (),
    *,
    through: Day | None = None,
    window: Duration | None = None,
    keep_vehicle: bool = False,
    at: Proposal | str | Sequence[Any] | None = None,
    day: Day | None = None,
    vehicle: Id | None = None,
    replace: bool = False,
    **options: Unpack[Options],
) -> list[dict[str, Any]]:
    """Promises `customers`, and all who are planned `through` a day, their planned times.

    Each appointment is `window` wide, by default two hours.
    With `at`, which is a `Proposal` or a window on `day`, it books that for one customer, or raises
    `NoPlace`. It writes nothing, and returns all appointments, old and new: pass them as
    `appointments` from then on.
    """
    names = _ids(customers, "customers")
    if isinstance(at, Sequence) and any(isinstance(one, Proposal) for one in at):
        raise wrong("at", "it takes one of the proposals, such as the first")
    if isinstance(at, Proposal):
        if day is not None:
            raise wrong("day", "the proposal has its own")
        if keep_vehicle and vehicle is None:
            vehicle, keep_vehicle = at.vehicle, False
        day, at = at.day, at.window
    if at is not None and keep_vehicle:
        raise wrong("keep_vehicle", "beside `at`, name the `vehicle`")
    if at is not None and window is not None:
        raise wrong("window", "`at` has its own width")
    if not names and through is None:
        raise wrong("customers", "name a customer, or give a day as `through`")
    if at is None and (day is not None or vehicle is not None):
        raise wrong("at", "`day` and `vehicle` go with a window here")
    if through is not None and (at is not None or replace):
        raise wrong("through", "it goes with neither `at` nor `replace`")
    request = _request("book", problem, _needed(plan), options)
    width = "2h" if window is None else str(plain(window, "window"))
    request.add(customers=names, through=through, window=width)
    request.add(keep_vehicle=keep_vehicle, at=at, day=day, vehicle=vehicle, replace=replace)
    request.add(at_as_typed=_as_typed(at))
    return list(run("book", request).result)


def exact(problem: ProblemLike, time_limit: Duration = 60, **options: Unpack[Options]) -> Proof:
    """Proves a plan optimal, or bounds how far from that it is. It suits up to about 50 customers."""
    for name in ("now", "status", "off", "base", "stability"):
        if options.get(name) is not None:
            raise wrong(name, "the exact method does not take it")
    request = _request("exact", problem, (None, "plan"), options)
    answer = run("exact", request.add(time_limit=time_limit))
    plan = Plan(answer.planned, {}) if answer.planned else None
    if answer.is_interrupted:
        raise Interrupted(plan)
    return record(Proof, answer.result, plan=plan)


def _as_typed(at: object) -> str | None:
    """A window as text, if it is given so or in numbers that may be meant as hours."""
    ends = plain(at, "at")
    if isinstance(ends, list) and all(isinstance(end, int | float) and end <= 24 for end in ends):
        return "-".join(f"{end:g}" for end in ends)
    return at if isinstance(at, str) else None


def _request(
    command: str, problem: ProblemLike, plan: tuple[PlanLike | None, str], options: Options
) -> Request:
    """Gathers what all commands take. `plan` is the plan, and the name of its argument for errors."""
    for name in options.keys() - Options.__annotations__.keys():
        raise TypeError(f"{command}() got an unexpected keyword argument {name!r}")
    request, rest = request_for(problem), dict(options)
    _add_plan(request, "plan", *plan)
    _add_plan(request, "base", rest.pop("base", None), "base")
    if "base" in request.arguments and "plan" not in request.arguments:
        raise wrong("base", "give the edited plan too, as `initial`")
    request.add_table("appointments", rest.pop("appointments", None), "promises", PROMISE)
    request.add_table("status", rest.pop("status", None), "status", ["customer", "status"])
    if isinstance(now := rest.get("now"), datetime.datetime):
        check_local(now, "now")
        rest["now"] = now.strftime("%Y-%m-%d %H:%M:%S")
    if not isinstance(rest.get("round"), str | None):
        raise wrong("round", 'expected "exact", "round", "dimacs", "floor" or "ceil"')
    if rest.get("off") is not None:
        rest["off"] = _ids(rest["off"], "off")
    return request.add(**rest)


def _add_plan(request: Request, argument: str, plan: Any, name: str) -> None:
    if isinstance(plan, Plan):
        request.add_text(argument, plan._text, name)
    elif is_frame(plan) and argument == "plan":
        rows = rows_of(plan, name, [title for title in plan.columns if title not in _EDITABLE])
        titles = ["customer", "vehicle"] + ["day"] * (not rows)
        request.add_text(argument, as_csv(rows, name, titles), "stops")
    else:
        request.add_document(argument, plan, name)


def _needed(plan: PlanLike) -> tuple[PlanLike, str]:
    if plan is None:
        raise wrong("plan", "expected a plan, a path or a dict, found None")
    return plan, "plan"


def _ids(ids: object, argument: str) -> list[Any]:
    value = plain(ids, argument)
    return value if isinstance(value, list) else [value]


def _whole(number: object) -> object:
    """Turns a float such as 1e6 into an int, and leaves any other value as it is."""
    return int(number) if isinstance(number, float) and number.is_integer() else number
