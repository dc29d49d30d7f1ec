"""Read and write JSON: with orjson where it is installed, and else with the standard library.

orjson is faster, but both give the same data. The text is compact UTF-8, NumPy's arrays become
lists, and a number that is not finite becomes null. Only the spelling of a number may differ, as in
1e-07 and 1e-7.
"""

import json
import math
import re
from typing import Any

import numpy as np

try:
    import orjson
except ImportError:  # orjson has no wheel for some systems, and the site does not include it
    HAS_ORJSON = False
else:
    HAS_ORJSON = True

SURROGATE_ESCAPE = re.compile(r"\\ud[89a-f]", re.IGNORECASE)


def dumps(value: Any) -> bytes:
    """Return the JSON for dictionaries, lists, text, numbers and NumPy's arrays."""
    if HAS_ORJSON:
        return orjson.dumps(value, default=_listed, option=orjson.OPT_SERIALIZE_NUMPY)
    try:
        return _strict_json(value)
    except ValueError:  # a float outside any array is not finite
        loose = json.dumps(value, default=_listed)
        return _strict_json(json.loads(loose, parse_constant=lambda _: None))


def loads(data: bytes | str) -> Any:
    """Read JSON, or raise `ValueError`. Every number in the answer is finite."""
    if HAS_ORJSON:
        return orjson.loads(data)
    text = data if isinstance(data, str) else data.decode()
    try:
        value = json.loads(text, parse_float=_finite, parse_constant=_finite, parse_int=_whole)
        if SURROGATE_ESCAPE.search(text):
            _strict_json(value)  # raises for half of a surrogate pair, which UTF-8 cannot encode
    except RecursionError:
        raise ValueError("The JSON is nested too deeply.") from None
    return value


def _strict_json(value: Any) -> bytes:
    text = json.dumps(
        value, allow_nan=False, default=_listed, ensure_ascii=False, separators=(",", ":")
    )
    return text.encode()


def _listed(array: Any) -> Any:
    """Return an array, or one of NumPy's numbers, in Python's own types."""
    if not isinstance(array, np.ndarray | np.generic):
        raise TypeError(f"A {type(array).__name__} cannot be written as JSON.")
    if array.dtype.kind != "f":
        return array.tolist()
    if array.dtype.itemsize < 8:  # keep its short digits: 0.1, not 0.10000000149011612
        array = array.astype(str).astype(float)
    finite = np.isfinite(array)
    return (array if finite.all() else np.where(finite, array, np.array(None))).tolist()


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(f"{text:.20} is not a finite number.")
    return number


def _whole(text: str) -> int | float:
    """Read an integer. One that needs more than 64 bits becomes a float, as in orjson."""
    number = int(text)
    return number if -(2**63) <= number < 2**64 else _finite(text)
