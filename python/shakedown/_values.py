"""Turns Python's, NumPy's and pandas' values into those of JSON. Neither package is imported."""

from __future__ import annotations

import datetime
import decimal
import json
import math
import numbers
import os
import unicodedata
import uuid
from collections.abc import Iterable, Mapping
from typing import Any

from ._errors import wrong

_MAX_DEPTH = 100
# The date that `strptime` and pandas give a time that has none.
_NO_DAY = datetime.date(1900, 1, 1)


def is_missing(value: object) -> bool:
    """Whether it is how a DataFrame marks an empty cell."""
    if isinstance(value, float):
        return math.isnan(value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def plain(value: Any, path: str, depth: int = 0) -> Any:
    """`value` with only the types of JSON. Infinity is None, as at the open end of a window."""
    if value is None or type(value) in (str, int, bool):
        return value
    if type(value) is float:
        if math.isnan(value) or value == -math.inf:
            raise wrong(path, f"expected a value, found {value}")
        return None if value == math.inf else value
    if depth > _MAX_DEPTH:
        raise wrong(path[:80], "it is nested too deeply, or contains itself")
    if isinstance(value, Mapping):
        dot = f"{path}." if path else ""
        return {_key(key): plain(item, f"{dot}{key}", depth + 1) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item, f"{path}[{index}]", depth + 1) for index, item in enumerate(value)]
    return plain(_simpler(value, path), path, depth + 1)


def _key(key: object) -> str:
    return str.__str__(key) if isinstance(key, str) else str(key)


def _simpler(value: Any, path: str) -> Any:
    """The nearest thing among Python's own plain types."""
    if isinstance(value, str):
        return str.__str__(value)
    if is_missing(value) and not isinstance(value, float):
        return None
    if isinstance(value, datetime.datetime | datetime.time):
        check_local(value, path)
    if isinstance(value, datetime.datetime):
        if value.date() == _NO_DAY:
            return value.time()
        is_day = value.time() == datetime.time()
        return value.date() if is_day else f"{value.date()} {_clock(value.time())}"
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, datetime.time):
        return _clock(value)
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds():f}".rstrip("0").rstrip(".") + "s"
    if isinstance(value, uuid.UUID):
        return str(value)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if hasattr(value, "dtype") and hasattr(value, "tolist"):
        # In nanoseconds, dates and durations would become bare numbers.
        unit = {"M": "datetime64[us]", "m": "timedelta64[us]"}.get(value.dtype.kind)
        return (value.astype(unit) if unit else value).tolist()
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real | decimal.Decimal):
        return float(value)
    if isinstance(value, set | frozenset):
        return sorted(value, key=str)
    is_no_list = isinstance(value, bytes | bytearray) or hasattr(value, "columns")
    if isinstance(value, Iterable) and not is_no_list:
        return list(value)
    raise wrong(path, f"a value of the type {type(value).__name__} has no meaning here")


def check_local(value: datetime.datetime | datetime.time, path: str) -> None:
    if value.tzinfo is not None:
        raise wrong(path, "it has a time zone; give the firm's local time, without one")


def _clock(time: datetime.time) -> str:
    return time.strftime("%H:%M:%S" if time.second else "%H:%M")


def to_json(value: object, path: str = "") -> str:
    return checked_text(json.dumps(plain(value, path), ensure_ascii=False), path)


def composed(text: str) -> str:
    """The text in Unicode's composed form, which the library also gives the files that it reads."""
    return unicodedata.normalize("NFC", text)


def checked_text(text: str, path: str) -> str:
    try:
        text.encode()
    except UnicodeEncodeError as error:
        near = text[max(error.start - 20, 0) : error.end + 20]
        raise wrong(path, f"the text {near!a} is not valid Unicode") from None
    return text
