"""A problem that has been checked."""

from __future__ import annotations

import datetime
import os
from collections.abc import Mapping
from typing import Any, TypeAlias

from ._request import Request, is_path
from ._running import run

Path: TypeAlias = str | os.PathLike[str]


class Problem:
    """A problem that has been checked, and can be pickled whole, with the files that it names.

    Every function takes a path or a dict too, so this is needed only to check a problem early or
    to send it to another machine. Later changes to the dict do not reach it, but files and arrays
    are read again for each use.
    """

    def __init__(
        self,
        problem: ProblemLike,
        *,
        first_day: str | datetime.date | None = None,
        round: str | None = None,
    ) -> None:
        """`first_day` and `round` are as for `solve`."""
        self._request = request_for(_anchored(problem)).add(first_day=first_day, round=round)
        self._facts = run("read", self._request).result

    def to_dict(self) -> dict[str, Any]:
        """The problem document, with the files that it names read in. VROOM's input stays as it is."""
        return dict(run("convert", self._request, is_quiet=True).result)

    def __getstate__(self) -> tuple[str, Any]:
        return run("convert", self._request, is_quiet=True).text, self._facts

    def __setstate__(self, state: tuple[str, Any]) -> None:
        self._request, self._facts = Request().add(inputs=state[1]["inputs"]), state[1]
        self._request.add_text("problem", state[0])

    def __repr__(self) -> str:
        days = f", {len(self._facts['days'])} days" if self._facts["days"] else ""
        sizes = f"{self._facts['customers']} customers, {self._facts['vehicles']} vehicles"
        return f"<Problem: {sizes}{days}>"


ProblemLike: TypeAlias = Problem | Path | Mapping[str, Any]


def _anchored(problem: ProblemLike) -> ProblemLike:
    """With absolute paths, which still hold after a change of the working directory."""

    def anchor(part: Any) -> Any:
        if isinstance(part, Mapping):
            return {**part, **{key: anchor(part[key]) for key in ("file", "cache") if key in part}}
        return os.path.abspath(part) if is_path(part) else part

    if not isinstance(problem, Mapping):
        return os.path.abspath(problem) if isinstance(problem, str | os.PathLike) else problem
    named = problem.keys() & {"customers", "vehicles", "appointments", "travel"}
    whole = {**problem, **{key: anchor(problem[key]) for key in named}}
    if isinstance(profiles := problem.get("profiles"), Mapping):
        whole["profiles"] = {name: anchor(travel) for name, travel in profiles.items()}
    return whole


def request_for(problem: ProblemLike) -> Request:
    if isinstance(problem, Problem):
        return problem._request.copy()
    request = Request()
    request.add_problem(problem)
    return request
