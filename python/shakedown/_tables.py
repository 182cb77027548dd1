"""Turns DataFrames into what the library reads: a CSV file, or the records of a document."""

from __future__ import annotations

import csv
import datetime
import io
import re
from collections.abc import Mapping, Sequence
from typing import Any

from ._errors import wrong
from ._values import checked_text, is_missing, plain

Rows = list[dict[str, Any]]
Fields = Mapping[str, str]
"""What a table's settings say that its columns mean, by their titles."""

_COORDINATES = ("lat", "lon", "x", "y", "index")
_SPANS = ("window", "shift")
_MAX_LOAD = 10**10
PROMISE = ["customer", "day", "from", "to"]


def is_frame(value: object) -> bool:
    return hasattr(value, "columns") and hasattr(value, "to_dict")


def fields_of(settings: Mapping[str, Any]) -> Fields:
    """The columns of the DataFrame under `file` that `columns` and `data` name."""
    columns, data = settings.get("columns"), settings.get("data")
    named = {_bare(title): "data" for title in data} if isinstance(data, list | tuple) else {}
    if isinstance(columns, Mapping):
        named.update({_bare(title): str(field) for field, title in columns.items()})
    titles = map(str, settings["file"].columns)
    return {title: named[_bare(title)] for title in titles if _bare(title) in named}


def _bare(title: object) -> str:
    """Titles are the same whatever their case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", str(title)).casefold() or str(title)


def rows_of(
    frame: Any, name: str, ignored: Sequence[object] = (), fields: Fields | None = None
) -> Rows:
    """A DataFrame's rows without their empty cells. A named level of its index is a column."""
    levels = getattr(getattr(frame, "index", None), "names", ())
    if levels := [level for level in levels if level not in (None, *frame.columns)]:
        frame = frame.reset_index(levels)
    titles = [str(title) for title in frame.columns]
    for title in titles:
        if titles.count(title) > 1:
            raise wrong(name, f"two columns are called `{title}`")
    records = frame.to_dicts() if hasattr(frame, "to_dicts") else frame.to_dict("records")
    for record in records:
        record.update({title: None for title in ignored if title in record})
    _keep_midnight(records)
    return [_row(record, f"{name}[{index}]", fields or {}) for index, record in enumerate(records)]


def _keep_midnight(records: list[dict[Any, Any]]) -> None:
    """pandas stores dates as midnights. In a column with other times, a midnight stays a time."""
    moments = [
        (record, key, cell)
        for record in records
        for key, cell in record.items()
        if isinstance(cell, datetime.datetime) and not is_missing(cell) and cell.tzinfo is None
    ]
    timed = {key for _, key, cell in moments if cell.time() != datetime.time()}
    for record, key, cell in moments:
        if key in timed and cell.time() == datetime.time():
            record[key] = f"{cell.date()} 00:00"


def _row(record: Mapping[Any, Any], path: str, fields: Fields) -> dict[str, Any]:
    row = plain({key: cell for key, cell in record.items() if not is_missing(cell)}, path)
    for key, cell in row.items():
        field = fields.get(key, key).lower()
        if cell is None and field.startswith("capacity"):
            row[key] = _MAX_LOAD
        elif cell is None and not field.startswith("max") and field != "to":
            raise wrong(f"{path}.{key}", "it is infinite, which only a limit can be")
        elif cell == [] and field in ("vehicles", "days", "windows"):
            raise wrong(f"{path}.{key}", "an empty list allows none; to allow any, write None")
    # One empty cell makes floats of a whole column of ids or counts.
    return {
        key: int(cell) if isinstance(cell, float) and cell.is_integer() else cell
        for key, cell in row.items()
        if cell is not None
    }


def nested_column(rows: Rows, fields: Fields) -> str | None:
    """The first column with a cell that no spreadsheet could hold."""

    def fits(key: str, cell: object) -> bool:
        if isinstance(cell, list):
            return all(_is_word(item, fields.get(key, key)) for item in cell)
        return not isinstance(cell, dict)

    return next((key for row in rows for key, cell in row.items() if not fits(key, cell)), None)


def _is_word(item: object, key: str) -> bool:
    if isinstance(item, str):
        return not set(item) & set(",;|\n")
    return isinstance(item, int | float) or item is None and key in _SPANS


def as_records(rows: Rows) -> Rows:
    """With the coordinates under `location`, as the document has them."""
    for row in rows:
        location = {key: row.pop(key) for key in _COORDINATES if key in row}
        if location:
            row.setdefault("location", location)
    return rows


def as_csv(
    rows: Sequence[Mapping[str, Any]],
    name: str,
    first: Sequence[str] = (),
    fields: Fields | None = None,
) -> str:
    """One line for each row, so that a mistake's line tells its row.

    The columns of `first` and `fields` are there even if they are empty.
    """
    fields = fields or {}
    titles = list(dict.fromkeys([*first, *(key for row in rows for key in row), *fields]))
    text = io.StringIO()
    lines = csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n")
    lines.writerow(titles)
    lines.writerows([_cell(fields.get(key, key), row.get(key)) for key in titles] for row in rows)
    return checked_text(text.getvalue(), name)


def _cell(title: str, value: object) -> str:
    if isinstance(value, list) and title in _SPANS and len(value) == 2:
        return "-".join(_minutes(end) for end in value)
    if isinstance(value, list):
        return ", ".join(_cell("", item) for item in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        # The spreadsheet reader may take the point in 1.125 for a thousands separator, but not in 1.1250.
        text = repr(value) if "e" not in repr(value) else f"{value:.12f}"
        return text + "0" if len(text.partition(".")[2]) == 3 else text
    return "" if value is None else " ".join(str(value).splitlines())


def _minutes(value: object) -> str:
    """A number in a span is minutes, as in the document."""
    return f"{value}m" if isinstance(value, int | float) else _cell("", value)


def table_text(table: Any, name: str, first: Sequence[str], fields: Fields | None = None) -> str:
    """The CSV text of a DataFrame, or of a list of dicts."""
    rows = rows_of(table, name, (), fields) if is_frame(table) else plain(table, name)
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise wrong(name, "expected a path, a DataFrame or a list of dicts")
    for index, row in enumerate(rows):
        if (window := row.pop("window", None)) is not None:
            ends = window.split("-") if isinstance(window, str) else window
            if not isinstance(ends, list) or len(ends) != 2:
                raise wrong(f"{name}[{index}].window", 'expected two times, like "10:00-12:00"')
            row["from"], row["to"] = map(_minutes, ends)
        row.update({key: _minutes(row[key]) for key in ("time", "departure") if key in row})
    return as_csv(rows, name, first, fields)
