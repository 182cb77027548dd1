"""A plan, and the forms that it takes."""

from __future__ import annotations

import copy
import dataclasses
import html
import importlib
import json
import os
import pathlib
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from . import _native
from ._errors import wrong
from ._problem import Path
from ._request import Request, is_path
from ._results import Route, Stop, Unserved, Violation, record
from ._running import run, wait_for
from ._values import checked_text

_COLUMNS = ["day", "vehicle", "stop", "customer", "arrival", "start", "departure", "booked"]


class Plan:
    """Routes with their times and costs, from `solve`, `check` or `exact`. It cannot change."""

    def __init__(self, planned: _native.Planned, news: Mapping[str, Any]) -> None:
        self._planned: _native.Planned | None = planned
        self._text = planned.text("json", _native.Control())
        self._news = {**news, "not_due": planned.not_due()}
        # After unpickling, `check` rebuilds the native plan from this request.
        self._request = Request()

    @cached_property
    def _document(self) -> dict[str, Any]:
        return self.to_dict()

    @property
    def cost(self) -> float:
        """The total."""
        return float(self._document["cost"]["total"])

    @property
    def costs(self) -> dict[str, float]:
        """The total and its terms, such as `travel` and `vehicles`."""
        return {term: float(cost) for term, cost in self._document["cost"].items()}

    @cached_property
    def routes(self) -> tuple[Route, ...]:
        """Those that have stops, by day and vehicle."""
        return tuple(
            record(Route, route, stops=tuple(record(Stop, stop) for stop in route["stops"]))
            for route in self.to_dict()["routes"]
        )

    @property
    def unserved(self) -> tuple[Unserved, ...]:
        """The customers that are left out, each with its reason."""
        return tuple(record(Unserved, one) for one in self._document["unserved"])

    @property
    def not_due(self) -> int:
        """How many orders are neither planned nor unserved, as their days lie outside the horizon."""
        return int(self._news["not_due"])

    @property
    def violations(self) -> tuple[Violation, ...]:
        """The hard rules, appointments and locks that it breaks."""
        return tuple(record(Violation, one) for one in self._document.get("violations", []))

    @property
    def changes(self) -> dict[str, list[str]] | None:
        """Who is `added`, `moved`, `dropped`, `completed` or `overdue` since the initial plan."""
        return copy.deepcopy(self._news.get("changes"))

    @property
    def repairs(self) -> list[str]:
        """The stops of the initial plan that no longer fitted, each with the cause."""
        return list(self._news.get("repairs", []))

    @property
    def at_risk(self) -> list[dict[str, Any]]:
        """The promises that the last plan would have broken, as things stand at `now`."""
        return copy.deepcopy(list(self._news.get("at_risk", [])))

    def to_dict(self) -> dict[str, Any]:
        """The JSON plan."""
        return dict(json.loads(self._text))

    def to_dataframe(self) -> Any:
        """A pandas DataFrame with a row for each stop. Ids are text, and times are minutes since midnight."""
        booked = set(self._document.get("booked", []))
        rows = [
            {
                **dataclasses.asdict(stop),
                "day": route.day,
                "vehicle": route.vehicle,
                "stop": number,
                "booked": stop.customer in booked,
                "reload_after": {one["after"]: one["depot"] for one in route.reloads}.get(
                    stop.customer
                ),
                "visit_begun": stop.begun,
            }
            for route in self.routes
            for number, stop in enumerate(route.stops, 1)
        ]
        columns = _COLUMNS + ["reload_after"] * any(route.reloads for route in self.routes)
        columns += ["visit_begun"] * ("today" in self._document)
        frame = importlib.import_module("pandas").DataFrame(rows, columns=columns)
        return frame.astype(dict.fromkeys(["arrival", "start", "departure"], float))

    def to_html(self) -> str:
        """The dispatcher's page, with its map and timeline."""
        planned = self._native()
        return wait_for(lambda control: planned.text("html", control))[0]

    def save(self, path: Path) -> None:
        """Writes a .json, .sol, .csv, .xlsx, .geojson, .html or .vroom.json file."""
        planned, name = self._native(), _checked(path, "path")
        wait_for(lambda control: planned.save(name, self._text, control))

    def save_sheets(self, folder: Path) -> list[pathlib.Path]:
        """Writes a page for each route's driver into a folder, which is made if need be."""
        planned, name = self._native(), _checked(folder, "folder")
        return wait_for(lambda control: planned.save_sheets(name, control))[0]

    def _native(self) -> _native.Planned:
        if self._planned is None:
            self._planned = run("check", self._request, is_quiet=True).planned
        assert self._planned is not None
        return self._planned

    def __getstate__(self) -> tuple[Request, str, dict[str, Any]]:
        request = self._request
        if not request.texts:
            request = Request(json.loads(self._native().arguments()))
            request.add_text("problem", self._native().problem())
            request.add_text("plan", self._text)
        return request, self._text, self._news

    def __setstate__(self, state: tuple[Request, str, dict[str, Any]]) -> None:
        self._planned = None
        self._request, self._text, self._news = state

    def _without_run(self) -> str:
        """The JSON plan without `run`, since two plans are equal however each was found."""
        return json.dumps({**self._document, "run": None})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Plan) and self._without_run() == other._without_run()

    def __hash__(self) -> int:
        return hash(self._without_run())

    def __repr__(self) -> str:
        stops = sum(len(route.stops) for route in self.routes)
        broken = f", {len(self.violations)} rules broken" if self.violations else ""
        served = f"{stops} stops on {len(self.routes)} routes, {len(self.unserved)} unserved"
        later = f", {self.not_due} due on other days" if self.not_due else ""
        return f"<Plan: cost {self.cost}, {served}{later}{broken}>"

    def _repr_html_(self) -> str:
        # In a frame of its own, the page can neither read nor restyle the notebook.
        sandbox = "allow-scripts allow-modals allow-popups allow-popups-to-escape-sandbox"
        return (
            f'<div><iframe title="The plan" sandbox="{sandbox}" '
            f'style="width: 100%; height: 720px; border: 0" srcdoc="{html.escape(self.to_html())}">'
            "</iframe></div>"
        )


def _checked(path: Path, argument: str) -> str:
    if not is_path(path):
        raise wrong(argument, f"expected a path, found the type {type(path).__name__}")
    return checked_text(os.fsdecode(path), argument)
