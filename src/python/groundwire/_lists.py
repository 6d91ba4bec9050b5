"""The lists that go with a network, from the caller's nodes to the values of a _core.Request."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import _core
from ._errors import Error, converting, to_number
from ._kinds import is_frame, is_series, is_view, networkx_edges
from ._options import is_flag, is_path, to_path
from ._results import AddedEdge, Leader, Outage
from ._source import Source
from ._tables import Table, record_of, table_of_frame, table_of_records

EdgeRow = tuple[str, str, float | None, float | None]

_OF_EDGES = ("edges", "candidate_edges", "remove", "outage_edges")


class Lists:
    """Whatever has named columns crosses as a table, which the library reads like a file."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._label = source.nodes.label

    def convert(self, values: dict[str, Any]) -> None:
        """Replaces each list in `values`. A file moves to the name with _file, a table to _table."""
        if isinstance(values.get("grounded"), os.PathLike) and "grounded_file" not in values:
            values["grounded_file"] = values.pop("grounded")
        for name in ("grounded_file", "checkpoint"):
            if name in values:
                values[name] = to_path(name, values[name])
        if isinstance(masses := values.get("masses"), str):
            values["masses"] = self._source.node_attribute(masses) or masses
        for name in (*_OF_EDGES, "candidates", "coordinates", "masses", "grounded"):
            if name != "grounded" and is_path(values.get(name)):
                values[f"{name}_file"] = to_path(name, values.pop(name))
            elif name in values:
                with converting(name):
                    self._convert_list(name, values.pop(name), values)

    def _convert_list(self, name: str, given: Any, values: dict[str, Any]) -> None:
        if name == "candidates" and is_series(given):
            has_terms = str(given.name).lower() in ("cost", "price", "gain", "group")
            given = given.to_frame() if has_terms or "cost" in values else given
        if is_frame(given):
            if name == "coordinates" and given.columns.tolist() == [0, 1]:
                given = given.set_axis(["x", "y"], axis=1)
            given = table_of_frame(name, given, lists_nodes=name not in _OF_EDGES)
        elif name in _OF_EDGES:
            given = self._edges(name, given)
        elif name == "coordinates":
            given = self._coordinates(given)
        elif name == "masses":
            given = self._masses(given)
        elif name == "grounded":
            given = self._grounded(given)
        else:
            if isinstance(given, Mapping) and not is_view(given, "NodeView"):
                costs = [to_number(cost, "a candidate's cost") for cost in given.values()]
                values["candidates_costs"] = costs
            given = self._labels(given)
        if isinstance(given, Table):
            # Its cells are spelt as the graph's labels here, so the library must leave them so.
            given.has_exact_labels = True
            values[f"{name}_table"] = given.spelt(self._label)
        else:
            values[name] = given

    def _grounded(self, given: Any) -> list[str]:
        if not isinstance(given, Iterable) or self._source.has_node(given):
            return [self._label(given)]
        return _core.split_labels(given) if isinstance(given, str) else self._labels(given)

    def _labels(self, nodes: Iterable[Any]) -> list[str]:
        items = [node.node if isinstance(node, Leader) else node for node in nodes]
        # True and False would pass for the nodes 1 and 0.
        if len(items) > 2 and all(map(is_flag, items)):
            raise ValueError("it is a mask; list the nodes, as numpy.flatnonzero(mask) does")
        labels = [self._label(node) for node in items]
        # A set's order differs between processes.
        return sorted(labels) if isinstance(nodes, (set, frozenset)) else labels

    def _coordinates(self, given: Any) -> list[tuple[str, float, float]]:
        if isinstance(given, Mapping) or is_series(given):
            given = given.items()
        elif isinstance(given, np.ndarray) and given.shape[1:] == (2,):
            given = enumerate(given.tolist())
        rows = ((row[0], *row[1]) if len(row) == 2 else row for row in given)
        return [(self._label(node), float(x), float(y)) for node, x, y in rows]

    def _masses(self, given: Any) -> list[tuple[str, float]]:
        if isinstance(given, Mapping) or is_series(given):
            given = given.items()
        elif isinstance(given, np.ndarray) and given.ndim == 1:
            given = enumerate(given.tolist())
        return [
            (self._label(node), to_number(mass, f"the mass of {node!r}")) for node, mass in given
        ]

    def _edges(self, name: str, given: Any) -> list[EdgeRow] | Table:
        rows: list[Any] | None = networkx_edges(given)
        if rows is None:
            if isinstance(given, Mapping) and name not in ("remove", "outage_edges"):
                raise Error(
                    f"{name} is a dict, whose values could be weights or costs; give rows of "
                    "(source, target[, weight[, cost]])"
                )
            rows = sorted(given, key=repr) if isinstance(given, (set, frozenset)) else list(given)
        records = [_record(f"edge {index} of {name}", row) for index, row in enumerate(rows)]
        has_more = any(record.keys() - {"source", "target", "weight", "cost"} for record in records)
        if has_more or len({record.get("cost") is None for record in records}) > 1:
            return table_of_records(name, records)
        return [self._edge(f"edge {index} of {name}", row) for index, row in enumerate(records)]

    def _edge(self, place: str, record: Mapping[Any, Any]) -> EdgeRow:
        weight, cost = (
            None if record.get(key) is None else to_number(record[key], f"the {key} of {place}")
            for key in ("weight", "cost")
        )
        if weight is not None and self._source.reading.get("absolute_weights"):
            weight = abs(weight)
        return self._label(record["source"]), self._label(record["target"]), weight, cost


def _record(place: str, row: Any) -> Mapping[Any, Any]:
    if isinstance(row, Mapping):
        return row
    if isinstance(row, Outage):
        row = (row.source, row.target, row.weight)
    if isinstance(row, AddedEdge):
        row = (row.source, row.target, row.weight, row.cost)
    if not isinstance(row, (tuple, list, np.ndarray)) or not 2 <= len(row) <= 4:
        raise Error(f"{place} is {row!r:.60}; give (source, target[, weight[, cost]])")
    source, target, *rest = row.tolist() if isinstance(row, np.ndarray) else row
    has_attributes = rest and isinstance(rest[0], Mapping)
    numbers = {key: value for key, value in zip(("weight", "cost"), rest) if value is not None}
    return record_of(source, target, rest[0] if has_attributes else numbers)
