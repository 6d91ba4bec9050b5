"""The lists that go with a network, from the caller's nodes to the values of a _core.Request."""

import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from . import _core
from ._errors import Error, converting, to_number
from ._nodes import Nodes
from ._options import is_flag, is_path, to_path
from ._results import Leader
from ._tables import (
    find_column,
    find_ends,
    is_a,
    is_edge_view,
    is_frame,
    is_networkx,
    items_of,
    rows_with_data,
)

EdgeRow = tuple[str, str, float | None, float | None]


class Lists:
    """`reading` has the network's keywords, with `weight` set to the name that its weights had."""

    def __init__(self, nodes: Nodes, reading: Mapping[str, Any]) -> None:
        self._nodes = nodes
        self._reading = reading
        self.notices: list[str] = []

    def convert(self, values: dict[str, Any]) -> None:
        """Replaces each list in `values`. A file moves to the list's name with _file."""
        if isinstance(values.get("grounded"), os.PathLike) and "grounded_file" not in values:
            values["grounded_file"] = values.pop("grounded")
        for name in ("grounded_file", "checkpoint"):
            if name in values:
                values[name] = to_path(name, values[name])
        for name in ("edges", "candidate_edges", "remove", "candidates", "coordinates"):
            if is_path(values.get(name)):
                values[f"{name}_file"] = to_path(name, values.pop(name))
        for name in ("edges", "candidate_edges", "remove"):
            if name in values:
                with converting(name):
                    values[name] = list(self._edges(name, values[name]))
        if "grounded" in values:
            with converting("grounded"):
                values["grounded"] = self._grounded(values["grounded"])
        if "candidates" in values:
            with converting("candidates"):
                values["candidates"], values["candidates_costs"] = self._priced(
                    values["candidates"]
                )
        if "coordinates" in values:
            with converting("coordinates"):
                values["coordinates"] = self._coordinates(values["coordinates"])

    def _grounded(self, given: Any) -> list[str]:
        if given in self._nodes or not isinstance(given, Iterable):
            return [self._nodes.label(given)]
        if isinstance(given, str):
            return _core.split_labels(given)
        if is_frame(given):
            return self._priced(given)[0]
        return self._labels(given)

    def _labels(self, nodes: Iterable[Any]) -> list[str]:
        items = [node.node if isinstance(node, Leader) else node for node in nodes]
        # True and False would pass for the nodes 1 and 0.
        if len(items) > 2 and all(map(is_flag, items)):
            raise ValueError("it is a mask; list the nodes, as numpy.flatnonzero(mask) does")
        labels = [self._nodes.label(node) for node in items]
        # A set's order differs between processes.
        return sorted(labels) if isinstance(nodes, (set, frozenset)) else labels

    def _nodes_beside(self, frame: Any, *taken: int | None) -> Iterable[Any]:
        """The column of nodes, or else an index of names, or else the first other column."""
        place = find_column(frame.columns.tolist(), "node", "label", "id")
        if place is not None:
            return items_of(frame, place)
        others = [other for other in range(frame.shape[1]) if other not in taken]
        if not others or frame.index.name is not None or frame.index.dtype.kind not in "iu":
            return frame.index
        if others != [0]:
            self.notices.append(
                f"took the column {frame.columns[others[0]]!r} for the nodes; to choose, call a "
                "column node, or give the index a name"
            )
        return items_of(frame, others[0])

    def _priced(self, given: Any) -> tuple[list[str], list[float]]:
        costs: Iterable[Any] = ()
        if is_frame(given):
            names = given.columns.tolist()
            priced = find_column(names, "cost", "price")
            if priced is not None:
                costs = items_of(given, priced)
            given = self._nodes_beside(given, priced)
        elif isinstance(given, Mapping) and not is_a(
            given, "networkx.classes.reportviews", "NodeView"
        ):
            costs = given.values()
        elif is_a(given, "pandas", "Series") and str(given.name).lower() in ("cost", "price"):
            costs, given = given.tolist(), given.index
        prices = [1.0 if cost is None else to_number(cost, "a candidate's cost") for cost in costs]
        return self._labels(given), prices

    def _coordinates(self, given: Any) -> list[tuple[str, float, float]]:
        if is_frame(given):
            names = given.columns.tolist()
            across = find_column(names, "x", "lon", "lng", "longitude")
            up = find_column(names, "y", "lat", "latitude")
            if across is None or up is None:
                across, up = (0, 1) if len(names) == 2 else (1, 2)
            nodes = self._nodes_beside(given, across, up)
            given = zip(nodes, items_of(given, across), items_of(given, up))
        elif isinstance(given, Mapping) or is_a(given, "pandas", "Series"):
            given = given.items()
        elif isinstance(given, np.ndarray) and given.shape[1:] == (2,):
            given = enumerate(given.tolist())
        rows = ((row[0], *row[1]) if len(row) == 2 else row for row in given)
        return [(self._nodes.label(node), float(x), float(y)) for node, x, y in rows]

    def _edges(self, name: str, given: Any) -> Iterator[EdgeRow]:
        if is_frame(given):
            rows = self._rows_of(name, given)
        elif isinstance(given, (set, frozenset)):
            rows = sorted(given, key=repr)
        elif is_edge_view(given):
            rows = rows_with_data(given)
        elif isinstance(given, Mapping) and name != "remove":
            raise Error(
                f"{name} is a dict, whose values could be weights or costs; give rows of "
                "(source, target[, weight[, cost]])"
            )
        else:
            rows = given.edges(data=True) if is_networkx(given) else given
        for index, row in enumerate(rows):
            yield self._edge(f"edge {index} of {name}", row)

    def _rows_of(self, name: str, frame: Any) -> Iterable[Any]:
        names = frame.columns.tolist()
        ends = find_ends(names, self._reading.get("columns", ())[:2])
        cost = find_column(names, "cost", "price")
        weight = find_column(names, "weight", "2")
        key = "weight"
        if weight is None and "weight" in self._reading:
            key = self._reading["weight"]
            weight = find_column(names, str(key).lower())
        if weight == cost:
            weight = None
        unused = [
            names[place]
            for place, dtype in enumerate(frame.dtypes)
            if dtype.kind in "iuf" and place not in (*ends, cost)
        ]
        if weight is None and unused and name != "remove":
            self.notices.append(
                f"the column {unused[0]!r} of {name} is ignored; call weights weight"
            )
        columns = (items_of(frame, place) for place in (*ends, weight, cost))
        return ((s, t, {key: w, "cost": c}) for s, t, w, c in zip(*columns))

    def _edge(self, place: str, row: Any) -> EdgeRow:
        if isinstance(row, Mapping):
            row = (row["source"], row["target"], row)
        elif hasattr(row, "lambda_"):
            row = (row.source, row.target, row.weight, row.cost)
        if not isinstance(row, (tuple, list, np.ndarray)) or not 2 <= len(row) <= 4:
            raise Error(f"{place} is {row!r:.60}; give (source, target[, weight[, cost]])")
        source, target, weight, cost = (*row, None, None)[:4]
        inverts = False
        if isinstance(weight, Mapping):
            data, own = weight, self._reading.get("weight")
            has_own_units = "weight" not in data and own in data and own != "cost"
            weight, cost = data.get(own if has_own_units else "weight"), data.get("cost")
            inverts = has_own_units and self._reading.get("invert_weights", False)
        if weight is not None:
            weight = to_number(weight, f"the weight of {place}")
            if self._reading.get("absolute_weights"):
                weight = abs(weight)
            if inverts:
                weight = 1 / weight if weight else float("inf")
        if cost is not None:
            cost = to_number(cost, f"the cost of {place}")
        return self._nodes.label(source), self._nodes.label(target), weight, cost
