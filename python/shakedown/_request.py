"""Gathers a command's arguments into what the native module takes."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ._errors import InputError, Mistake, warn, wrong
from ._tables import (
    PROMISE,
    Fields,
    as_csv,
    as_records,
    fields_of,
    is_frame,
    nested_column,
    rows_of,
    table_text,
)
from ._values import checked_text, composed, is_missing, plain, to_json

_IDS = ("customer", "customers", "vehicle", "off")
_SPREADSHEETS = ("customers", "vehicles")
_TO_IGNORE = 'if planning does not need the column, list it under `csv: {"ignore": [...]}`'


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


@dataclass
class Request:
    """A command's arguments. A path in angle brackets names an entry of `texts`, and not a file."""

    arguments: dict[str, Any] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    matrices: list[tuple[str | None, bool, Any]] = field(default_factory=list)
    nested: dict[str, str] = field(default_factory=dict)
    """For each table that could not be read as a spreadsheet, a column that is the reason."""

    def copy(self) -> Request:
        return Request(dict(self.arguments), dict(self.texts), list(self.matrices), self.nested)

    def explain(self, error: InputError) -> InputError:
        """Adds why a table's usual titles are unknown, if a column with nested cells is the cause."""
        unknown = [one.path for one in error.mistakes if "unknown key" in one.cause]
        for key, column in self.nested.items():
            if any(re.fullmatch(rf"{key}\[\d+\]\.{re.escape(column)}", path) for path in unknown):
                cause = (
                    "its nested cells make each row a record, which takes only the document's keys"
                )
                hint = Mistake(f"{key}.{column}", f"{cause}; {_TO_IGNORE}")
                return InputError(*error.mistakes, hint)
        return error

    def add(self, **arguments: object) -> Request:
        """Adds the arguments that are not None."""
        self.arguments.update({key: one for key, one in arguments.items() if one is not None})
        return self

    def add_text(self, argument: str, text: str, name: str | None = None) -> None:
        key = f"<{name or argument}>"
        self.texts[key], self.arguments[argument] = composed(text), key

    def add_document(self, argument: str, value: object, name: str | None = None) -> None:
        """A path, or a dict in the form of the file."""
        if isinstance(value, Mapping):
            self.add_text(argument, to_json(value, name or argument), name)
        elif is_path(value):
            self.arguments[argument] = value
        elif value is not None:
            kind = type(value).__name__
            raise wrong(name or argument, f"expected a path or a dict, found the type {kind}")

    def add_table(self, argument: str, value: object, name: str, first: list[str]) -> None:
        """A path, a DataFrame or a list of dicts. Its `first` columns are there even without rows."""
        if is_path(value):
            self.arguments[argument] = value
        elif value is not None:
            self.add_text(argument, table_text(value, argument, first), name)

    def add_problem(self, problem: object) -> None:
        if is_path(problem):
            self.arguments["problem"] = problem
            return
        if not isinstance(problem, Mapping):
            kind = type(problem).__name__
            raise wrong("problem", f"expected a path or a dict, found the type {kind}")
        settings = problem.get("csv")
        ignored = settings.get("ignore") if isinstance(settings, Mapping) else None
        ignored = ignored if isinstance(ignored, list | tuple) else ()
        document = {key: self._part(str(key), value, ignored) for key, value in problem.items()}
        self.add_text("problem", to_json(document))
        if _has_row_labels(problem.get("customers"), plain(document.get("depots"), "depots")):
            warn(
                "customers.index: it is read as the row of the travel matrix, and puts an order at a depot; "
                "if `reset_index` made this column, give that `drop=True`"
            )

    def _part(self, key: str, value: Any, ignored: Sequence[object]) -> object:
        if key == "travel":
            return self._travel(value, None)
        if key == "profiles" and isinstance(value, Mapping):
            return {name: self._travel(one, str(name)) for name, one in value.items()}
        if isinstance(value, Mapping) and is_frame(value.get("file")):
            if key not in (*_SPREADSHEETS, "appointments"):
                raise wrong(key, "it takes no `file`; give the DataFrame itself")
            table = self._table(key, value["file"], ignored, fields_of(value))
            if key in self.nested:
                cause = f"beside `file`, no cell may be nested; {_TO_IGNORE}"
                raise wrong(f"{key}.{self.nested[key]}", cause)
            return {**value, "file": table} if table else table
        return self._table(key, value, ignored, {}) if is_frame(value) else value

    def _table(self, key: str, frame: Any, ignored: Sequence[object], fields: Fields) -> object:
        """Gives the name of the frame's CSV text, or its records if it cannot be a spreadsheet."""
        if key == "appointments":
            self.texts["<appointments>"] = composed(table_text(frame, key, PROMISE, fields))
            return "<appointments>"
        try:
            rows = rows_of(frame, key, ignored, fields)
        except InputError as error:
            hint = f"; {_TO_IGNORE}" if "." in error.path else ""
            raise wrong(error.path, error.cause + hint) from None
        if key not in _SPREADSHEETS or not rows:
            return as_records(rows)
        if (column := nested_column(rows, fields)) is not None:
            self.nested[key] = column
            return as_records(rows)
        self.texts[f"<{key}>"] = composed(as_csv(rows, key, (), fields))
        return f"<{key}>"

    def _travel(self, travel: object, profile: str | None) -> object:
        """Takes arrays out, since writing them as text would be slow."""
        if isinstance(travel, list) or hasattr(travel, "shape"):
            form = '{"type": "matrix", "durations": ...}'
            raise wrong(f"profiles.{profile}" if profile else "travel", f"give a matrix as {form}")
        if not isinstance(travel, Mapping):
            return travel
        rest = dict(travel)
        for key in ("durations", "distances"):
            matrix = rest.get(key)
            path = f"travel.{key}" if profile is None else f"profiles.{profile}.{key}"
            labels = [getattr(matrix, side, None) for side in ("index", "columns")]
            if is_frame(matrix) and _are_shuffled(*labels):
                raise wrong(path, "its rows and its columns have their labels in different orders")
            if is_frame(matrix) and _are_names(labels[0]):
                text = f"{path}: its labels are not read; each location's `index` counts its rows"
                warn(text)
            array: Any = matrix.to_numpy() if hasattr(matrix, "to_numpy") else matrix  # type: ignore[union-attr]
            if hasattr(array, "shape") and hasattr(array, "astype"):
                self.matrices.append((profile, key == "distances", _entries(array, path)))
                rest[key] = []
        return rest

    def to_json(self) -> str:
        for key, value in self.arguments.items():
            if is_path(value):
                checked_text(plain(value, key), key)
        ids = {key: self.arguments[key] for key in _IDS if key in self.arguments}
        return to_json({**self.arguments, **json.loads(composed(to_json(ids)))})


def _has_row_labels(orders: Any, depots: Any) -> bool:
    """Whether the column `index` looks like the old row labels, which `reset_index` puts first."""
    if isinstance(orders, Mapping) and is_frame(orders.get("file")):
        orders = None if "index" in fields_of(orders) else orders["file"]
    if not is_frame(orders) or list(orders.columns)[:1] != ["index"]:
        return False
    try:
        return bool({depot["location"]["index"] for depot in depots} & set(orders["index"]))
    except (KeyError, TypeError):
        return False


def _are_names(labels: Any) -> bool:
    return labels is not None and any(isinstance(label, str) for label in labels)


def _are_shuffled(index: Any, columns: Any) -> bool:
    rows, titles = [list(map(str, () if side is None else side)) for side in (index, columns)]
    return rows != titles and sorted(rows) == sorted(titles)


def _entries(array: Any, path: str) -> Any:
    if len(array.shape) != 2 or array.shape[0] != array.shape[1]:
        raise wrong(path, f"expected a square matrix, found the shape {array.shape}")
    if array.dtype.kind == "O":
        array = array.copy()
        array.flat = [float("nan") if is_missing(entry) else entry for entry in array.flat]
    if array.dtype.kind not in "iufO":
        raise wrong(path, f"expected numbers, found the type {array.dtype}")
    try:
        numbers = array.astype("=f8", order="C", copy=False)
    except (TypeError, ValueError) as error:
        raise wrong(path, f"expected numbers: {error}") from None
    # A masked entry is no road.
    return numbers.filled(float("nan")) if hasattr(numbers, "filled") else numbers
