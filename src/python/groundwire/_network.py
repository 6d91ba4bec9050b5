"""A graph that has been read and partitioned."""

from typing import Any, Unpack

import numpy as np

from . import _core
from ._arrays import EdgeArrays, to_arrays
from ._errors import Error, converting, warn
from ._lists import Lists
from ._nodes import Nodes
from ._options import NetworkOptions, Path, check_keywords, is_path, names_of, to_path
from ._ranks import Ranks
from ._results import Info


class Source:
    """A graph on its way into the library. Its nodes are known before the long work of `load`."""

    def __init__(self, ranks: Ranks, graph: Any, reading: dict[str, Any]) -> None:
        self.ranks = ranks
        self.path = b""
        self.nodes = Nodes()
        self.notices: list[str] = []
        self._arrays: EdgeArrays | None = None
        self._core: _core.Network | None = None
        self._given, self._reading = dict(reading), reading
        if isinstance(reading.get("columns"), str):
            reading["columns"] = _core.split_labels(reading["columns"])
        with converting("the graph"):
            plain = dict(reading)
            if "columns" in reading:
                reading["columns"] = list(reading["columns"])
                plain["columns"] = [str(name) for name in reading["columns"]]
            if "weight" in reading:
                plain["weight"] = str(reading["weight"])
            self._request = _core.Request(plain)
            if is_path(graph):
                self.path = to_path("the graph", graph)
            else:
                self._arrays = to_arrays(graph, reading)
                self.nodes, self.notices = self._arrays.names, self._arrays.notices
        if self._arrays and self._arrays.weight_name:
            reading.setdefault("weight", self._arrays.weight_name)
        elif len(reading.get("columns", ())) == 3:
            reading.setdefault("weight", reading["columns"][2])

    def was_given(self, name: str, value: Any) -> bool:
        return name in self._given and bool(np.all(self._given[name] == value))

    def lists(self) -> Lists:
        return Lists(self.nodes, self._reading)

    def load(self) -> _core.Network:
        """Collective. Only the first call takes time."""
        if self._core is not None:
            return self._core
        if len(set(self.ranks.gather(self._arrays is None))) > 1:
            raise Error("some ranks give a path and others a graph; give the same on all")
        if self._arrays is None:
            self._core = self.ranks.core.read(self.path, self._request)
        else:
            self._share_out(self._arrays)
            self._core = self.ranks.core.from_arrays(self._arrays, self._request)
            self._arrays = None
        return self._core

    def _share_out(self, arrays: EdgeArrays) -> None:
        ranks = self.ranks
        is_part = bool(self._reading.get("distributed"))
        parts = ranks.gather((arrays.is_empty(), self.nodes.hold_only_integers(), is_part))
        if all(is_empty for is_empty, _, _ in parts):
            raise Error("the graph is empty; give it some edges")
        if all(is_distributed for _, _, is_distributed in parts):
            self.nodes.are_integers = all(are_integers for _, are_integers, _ in parts)
            arrays.other_numbers = sorted(set().union(*ranks.gather(arrays.other_numbers)))
        elif ranks.size > 1:
            if len(set(ranks.gather(arrays.digest()))) > 1:
                raise Error(
                    "the graph differs between the ranks; give the same on all, say "
                    "distributed=True if each has a part, or give each comm=MPI.COMM_SELF"
                )
            if ranks.rank > 0:
                arrays.drop_all()


def open_ranks(graph: Any, options: Any) -> Ranks:
    """Collective. The ranks that a call with this graph and these keywords runs on."""
    if isinstance(graph, Network):
        return graph._source.ranks
    words = options.get("petsc_options")
    return Ranks(options.get("comm"), () if words is None else words)


def take_source(ranks: Ranks, graph: Any, values: dict[str, Any]) -> Source:
    """Takes the keywords of NetworkOptions out of `values`."""
    reading = {name: values.pop(name) for name in names_of(NetworkOptions) & values.keys()}
    if not isinstance(graph, Network):
        return Source(ranks, graph, reading)
    for name in sorted(reading):
        if not graph._source.was_given(name, reading[name]):
            raise Error(f"this Network has been made already; give {name} to groundwire.Network")
    return graph._source


class Network:
    """A graph that is read and partitioned once, for any number of calls. It never changes.

    `graph` is one of these:

    - a path in any format that the command reads, or a name such as "gen:road:10000";
    - a NetworkX graph;
    - a SciPy sparse matrix, or with format="matrix" a dense one: adjacency or Laplacian;
    - an array, DataFrame or list of edges: source, target and perhaps weight.

    As in the command, weights count only with `weighted=True`, `weight=NAME` or
    `invert_weights=True`, and directions only with `directed=True`. The other keywords are
    `absolute_weights`, `reverse`, `repeats`, `format`, `header`, `columns`, `comments`, `encoding`
    and `labels`, as in the command, and:

    - `comm`: an mpi4py communicator; by default all ranks. They all make each call.
    - `distributed`: each rank gives a part of the edges, in place of the whole graph.
    - `petsc_options`: words such as "-groundwire_eps_monitor".
    """

    def __init__(self, graph: Any, **options: Unpack[NetworkOptions]) -> None:
        ranks = open_ranks(graph, options)
        with ranks.together():
            values = check_keywords("Network", options, NetworkOptions)
            self._source: Source = take_source(ranks, graph, values)
        self.info: Info = Info(self._source.load().info())
        """The counts of nodes, edges and components."""

    def write(self, path: Path, to: str | None = None) -> None:
        """Saves it as "edges", "mtx", "metis" or "binary"; by default the name picks the format."""
        with self._source.ranks.together():
            name = to_path("output", path)
        notice = self._source.load().write(name, str(to or ""))
        if notice and self._source.ranks.rank == 0:
            warn(notice)

    def __repr__(self) -> str:
        return f"<groundwire.Network of {self.info.nodes} nodes and {self.info.edges} edges>"
