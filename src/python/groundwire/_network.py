"""A graph that has been read and partitioned."""

from typing import Any, Unpack

from ._errors import Error, warn
from ._options import NetworkOptions, Path, check_keywords, names_of, to_path
from ._ranks import Ranks
from ._results import Info
from ._source import Source
from ._wording import with_keywords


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
    - a matrix, adjacency or Laplacian: a SciPy sparse one, a square array or a DataFrame;
    - a DataFrame, array or list of edges: source, target and perhaps weight.

    What the graph declares is used. Where it leaves a doubt, a run raises an Error that names the
    keywords to choose from; `info.questions` lists those beforehand. As in the command, they are
    `weight`, `weighted`, `unweighted`, `invert_weights`, `absolute_weights`, `directed`,
    `undirected`, `reverse`, `repeats`, `diagonal`, `format`, `header`, `columns`, `comments`,
    `encoding`, `labels` and `loop_closures`. Python adds:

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
            warn(with_keywords(notice))

    def __repr__(self) -> str:
        return f"<groundwire.Network of {self.info.nodes} nodes and {self.info.edges} edges>"
