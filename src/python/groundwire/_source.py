"""A graph on its way into the library."""

from collections.abc import Callable
from typing import Any

import numpy as np

from . import _core
from ._arrays import EdgeArrays
from ._errors import Error, converting
from ._graphs import nodes_of, to_graph
from ._kinds import is_networkx
from ._nodes import Nodes
from ._options import is_path, to_path
from ._ranks import Ranks
from ._tables import Table


class Source:
    """Lists can name its nodes before the long work of `load`."""

    def __init__(self, ranks: Ranks, graph: Any, reading: dict[str, Any]) -> None:
        self.ranks = ranks
        self.reading = reading
        self.path = b""
        self.nodes = Nodes()
        self.notices: list[str] = []
        self._networkx = graph if is_networkx(graph) else None
        self._graph: EdgeArrays | Table | None = None
        self._core: _core.Network | None = None
        with converting("the graph"):
            if is_path(graph):
                self.path = to_path("the graph", graph)
            else:
                self._graph = to_graph(graph, reading)
                self._note_idle_keywords()
            self._request = _core.Request({**reading, **self._chosen_columns()})
            if isinstance(self._graph, EdgeArrays):
                self.nodes = self._graph.names
            elif self._graph is not None and self._graph.has_exact_labels:
                self.nodes = nodes_of(self._graph, (0, 1))

    def _note_idle_keywords(self) -> None:
        idle = ["header", "labels", "comments", "encoding"]
        if isinstance(self._graph, EdgeArrays):
            idle += ["columns", "weight"] if self._graph.is_matrix else ["columns", "format"]
        self.notices = [
            f"{name} has no effect on this graph" for name in idle if name in self.reading
        ]

    def _chosen_columns(self) -> dict[str, Any]:
        choose: Callable[[Any], str] = str
        if isinstance(self._graph, Table):
            choose = self._graph.choice
        columns = self.reading.get("columns", ())
        names = _core.split_labels(columns) if isinstance(columns, str) else columns
        weight = choose(self.reading["weight"]) if "weight" in self.reading else ""
        return {"columns": [choose(name) for name in names], "weight": weight}

    def was_given(self, name: str, value: Any) -> bool:
        return name in self.reading and bool(np.all(self.reading[name] == value))

    def has_node(self, node: object) -> bool:
        """Until a table has been read, any of its columns may turn out to hold nodes."""
        if isinstance(self._graph, Table) and isinstance(node, (str, tuple, frozenset)):
            return any(isinstance(cells, list) and node in cells for cells in self._graph.columns)
        return node in self.nodes

    def node_attribute(self, name: str) -> dict[Any, Any]:
        """Of those nodes of a NetworkX graph that have it."""
        nodes = () if self._networkx is None else self._networkx.nodes(data=name)
        return {node: value for node, value in nodes if value is not None}

    def load(self) -> _core.Network:
        """Collective. Only the first call takes time."""
        if self._core is not None:
            return self._core
        graph = self._graph
        kinds = set(self.ranks.gather(type(graph).__name__))
        if len(kinds) > 1:
            which = "a path and others a graph" if "NoneType" in kinds else "another kind of graph"
            raise Error(f"some ranks give {which}; give the same on all")
        if graph is None:
            self._core = self.ranks.core.read(self.path, self._request)
            return self._core
        if all(self.ranks.gather(graph.is_empty())):
            raise Error("the graph is empty; give it some edges")
        are_parts = all(self.ranks.gather(bool(self.reading.get("distributed"))))
        if isinstance(graph, Table):
            self._core = self._load_table(graph, are_parts)
        else:
            self._core = self._load_arrays(graph, are_parts)
        if are_parts:
            self.nodes.are_integers = all(self.ranks.gather(self.nodes.hold_only_integers()))
        self._graph = None
        return self._core

    def _load_table(self, table: Table, are_parts: bool) -> _core.Network:
        # The order of columns may differ between processes, as in networkx.to_pandas_edgelist.
        parts = self.ranks.gather((table.header, table.has_exact_labels) if table.rows else None)
        headers, exact = zip(*filter(None, parts))
        if any(header != table.header for header in headers):
            table.widen(list(dict.fromkeys(name for header in headers for name in header)))
        table.has_exact_labels = any(exact)
        with self.ranks.together(), converting("the graph"):
            spelt = table.spelt(self.nodes.label)
        if not are_parts:
            self._leave_to_root(spelt)
        network = self.ranks.core.from_table(spelt, self._request)
        if not table.has_exact_labels:
            with self.ranks.together(), converting("the graph"):
                self.nodes = nodes_of(table, network.end_columns())
        return network

    def _load_arrays(self, arrays: EdgeArrays, are_parts: bool) -> _core.Network:
        if are_parts:
            parts = self.ranks.gather((arrays.weight_name, arrays.other_numbers))
            names = sorted({name for name, _ in parts} - {""})
            if len(names) > 1:
                raise Error(f"the ranks' weights have the names {names}; say which with weight=")
            arrays.weight_name = "".join(names)
            arrays.other_numbers = max((others for _, others in parts), key=len)
        else:
            self._leave_to_root(arrays)
        return self.ranks.core.from_arrays(arrays, self._request)

    def _leave_to_root(self, graph: EdgeArrays | Table) -> None:
        if self.ranks.size > 1 and len(set(self.ranks.gather(graph.digest()))) > 1:
            raise Error(
                "the graph differs between the ranks; give the same on all, say "
                "distributed=True if each has a part, or give each comm=MPI.COMM_SELF"
            )
        if self.ranks.rank > 0:
            graph.drop_all()
