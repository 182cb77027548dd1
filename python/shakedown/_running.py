"""Runs a command on a thread of its own, so that this one can watch it and heed Ctrl-C."""

from __future__ import annotations

import json
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any, TypeVar

from . import _native
from ._errors import InputError, in_our_terms, warn
from ._request import Request

T = TypeVar("T")

_TICK = 0.05
# How long a command that was told to stop is waited for after Ctrl-C, unless it has a plan to give.
_PATIENCE = 0.5
_MAX_WARNINGS = 20
_BAR = 28


@dataclass(frozen=True)
class Progress:
    """How far a search has come."""

    seconds: float
    iterations: int
    fraction: float
    """The part of the budget that is used, from 0 to 1."""
    cost: float
    """That of the best plan so far, with any price on stability."""
    unserved: int


Callback = Callable[[Progress], object]


@dataclass(frozen=True)
class Answer:
    text: str
    planned: _native.Planned | None
    is_interrupted: bool = False

    @property
    def result(self) -> Any:
        return json.loads(self.text)


def _pass_on_warnings(control: _native.Control) -> None:
    texts = control.take_warnings()
    if len(texts) > _MAX_WARNINGS:
        texts[_MAX_WARNINGS:] = [f"and at least {len(texts) - _MAX_WARNINGS} more warnings"]
    for text in texts:
        warn(in_our_terms(text))


def run(
    command: str,
    request: Request,
    callback: Callback | None = None,
    has_bar: bool = False,
    is_quiet: bool = False,
) -> Answer:
    arguments = request.to_json()

    def task(control: _native.Control) -> tuple[str, _native.Planned | None]:
        return _native.run(command, arguments, request.texts, request.matrices, control)

    try:
        (result, planned), is_interrupted = wait_for(task, callback, has_bar, is_quiet)
    except InputError as error:
        raise request.explain(error) from None
    return Answer(result, planned, is_interrupted)


def wait_for(
    task: Callable[[_native.Control], T],
    callback: Callback | None = None,
    has_bar: bool = False,
    is_quiet: bool = False,
) -> tuple[T, bool]:
    """The task's result, and whether Ctrl-C cut its search short."""
    control, started = _native.Control(), time.monotonic()
    future: Future[T] = Future()
    is_done = threading.Event()

    def work() -> None:
        try:
            future.set_result(task(control))
        except BaseException as error:  # noqa: BLE001
            future.set_exception(error)
        is_done.set()

    def look() -> None:
        if not is_quiet:
            _pass_on_warnings(control)
        if state := control.progress():
            progress = Progress(time.monotonic() - started, *state)
            if has_bar:
                _draw(progress)
            if callback and callback(progress):
                control.stop()

    is_interrupted = False
    try:
        threading.Thread(target=work, name="shakedown", daemon=True).start()
        while not is_done.wait(_TICK):
            look()
        look()
    except KeyboardInterrupt:
        control.stop()
        has_plan = control.progress() is not None
        if not is_done.wait(None if has_plan else _PATIENCE) or not has_plan:
            raise
        is_interrupted = True
    finally:
        control.stop()
        if has_bar:
            print("\r" + " " * 79 + "\r", end="", file=sys.stderr, flush=True)
    return future.result(), is_interrupted


def _draw(progress: Progress) -> None:
    bar = ("=" * round(_BAR * progress.fraction)).ljust(_BAR)
    unserved = f", {progress.unserved} unserved" if progress.unserved else ""
    line = f"{progress.seconds:3.0f}s [{bar}] best {progress.cost:.1f}{unserved}"
    print("\r" + line.ljust(79), end="", file=sys.stderr, flush=True)
