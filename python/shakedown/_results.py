"""The records that the commands give back. Times are minutes since midnight."""

from __future__ import annotations

import dataclasses
import datetime
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar, overload

if TYPE_CHECKING:
    from ._plan import Plan

T = TypeVar("T")


def record(kind: type[T], entry: Mapping[str, Any], **others: object) -> T:
    """A record with those keys of an entry of the JSON that it has fields for."""
    names = {one.name for one in dataclasses.fields(kind)}  # type: ignore[arg-type]
    values = {key: value for key, value in entry.items() if key in names}
    if "day" in names:
        values["day"] = entry.get("day") and datetime.date.fromisoformat(entry["day"])
    return kind(**{**values, **others})


@dataclass(frozen=True)
class Stop:
    """One visit."""

    customer: str
    arrival: float
    start: float
    departure: float
    load: dict[str, float] | None = field(default=None, hash=False)
    """What is on board after it, if loads change on the way."""
    begun: bool = False


@dataclass(frozen=True)
class Route:
    """One vehicle's day. Its breaks, reloads and detours are as in the JSON plan."""

    day: datetime.date | None
    vehicle: str
    start: float
    end: float
    driving: float
    load: dict[str, float] = field(hash=False)
    stops: tuple[Stop, ...]
    distance: float | None = None
    breaks: list[dict[str, Any]] = field(default_factory=list, hash=False)
    reloads: list[dict[str, Any]] = field(default_factory=list, hash=False)
    detours: list[dict[str, Any]] = field(default_factory=list, hash=False)

    @property
    def customers(self) -> list[str]:
        """The ids of its stops, in order."""
        return [stop.customer for stop in self.stops]


@dataclass(frozen=True)
class Unserved:
    """A customer that is left out, and why."""

    customer: str
    reason: str
    message: str


@dataclass(frozen=True)
class Violation:
    """A broken hard rule, appointment or lock."""

    rule: str
    message: str


@dataclass(frozen=True)
class Proposal:
    """An appointment that the plan has a place for."""

    day: datetime.date | None
    window: tuple[float, float]
    vehicle: str
    extra_cost: float


@dataclass(frozen=True)
class Offers(Sequence[Proposal]):
    """The proposals for one customer, cheapest first. If there is none, it says why."""

    proposals: tuple[Proposal, ...]
    reason: str | None = None
    message: str | None = None

    @overload
    def __getitem__(self, index: int) -> Proposal: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Proposal]: ...
    def __getitem__(self, index: int | slice) -> Proposal | Sequence[Proposal]:
        return self.proposals[index]

    def __iter__(self) -> Iterator[Proposal]:
        return iter(self.proposals)

    def __len__(self) -> int:
        return len(self.proposals)


@dataclass(frozen=True)
class Proof:
    """What the exact method has found out."""

    status: str
    """`optimal`, `feasible`, `infeasible` or `unknown`."""
    plan: Plan | None
    cost: float | None
    bound: float | None
    """No plan costs less."""
    gap: float | None
    nodes: int
    seconds: float
