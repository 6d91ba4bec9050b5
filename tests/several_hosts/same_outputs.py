"""Fails unless two folders hold the same files, but for measurements and rounding."""

import csv
import json
import math
import re
import sys
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any

MEASUREMENT = re.compile("seconds|memory")
NUMBER = re.compile(r"(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)")


def flattened(value: Any) -> Iterator[Any]:
    if isinstance(value, dict):
        value = [[name, item] for name, item in value.items() if not MEASUREMENT.search(name)]
    if isinstance(value, list):
        for item in value:
            yield from flattened(item)
    elif isinstance(value, str):
        for place, part in enumerate(NUMBER.split(value)):
            yield float(part) if place % 2 else part
    else:
        yield value


def content(path: Path) -> Any:
    if path.suffix == ".gwb":
        return path.read_bytes()
    text = path.read_text()
    if path.suffix == ".json":
        return json.loads(text)
    if path.suffix == ".csv":
        return list(csv.DictReader(text.splitlines()))
    if path.suffix == ".html":
        # A report's text and plots tell of times too.
        return re.findall("</(svg|table|html)>", text)
    return text


def are_alike(first: Any, second: Any) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-6, abs_tol=1e-12)
    return first == second


one, other = map(Path, sys.argv[1:])
names = sorted({path.name for path in [*one.iterdir(), *other.iterdir()]})
assert names, "no file was written"
for name in names:
    expected, found = content(one / name), content(other / name)
    assert expected, f"{name} is empty"
    for pair in zip_longest(flattened(expected), flattened(found)):
        assert are_alike(*pair), f"{name} differs: {pair}"
