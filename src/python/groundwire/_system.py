"""What-ifs on one prepared network."""

import itertools
from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, Any, NoReturn, Self, TypeVar, Unpack

from . import _core
from ._call import Call
from ._errors import to_number
from ._options import Nodes, SystemOptions

if TYPE_CHECKING:
    from scipy.sparse import csr_array

T = TypeVar("T")


class System:
    """A grounded network that is prepared once, and then changed cheaply.

    The keywords are those of `evaluate` that say what the network is and how λ is found. In a
    directed network an edge is the arc from `source` to `target`. A call that raises Error changes
    nothing. On several ranks, all make each call, with the same arguments.
    """

    def __init__(
        self, graph: Any, grounded: Nodes | None = None, **options: Unpack[SystemOptions]
    ) -> None:
        self._call = call = Call("System", SystemOptions, graph, options, grounded=grounded)
        self._label, self._node = call.source.nodes.label, call.source.nodes.node
        self._core = call.listener.during(
            lambda: _core.System(call.network, call.request, call.listener.core)
        )
        self._gain = options.get("gain")
        call.tell(None)

    def add_edge(self, source: Hashable, target: Hashable, weight: float | None = None) -> None:
        """An edge that exists gains the weight, which by default is `edge_weight`, or 1."""
        with self._call.ranks.together():
            weight = None if weight is None else to_number(weight, "the weight")
        self._core.add_edge(self._label(source), self._label(target), weight)

    def remove_edge(self, source: Hashable, target: Hashable) -> float:
        """Returns the weight that it had. Raises Error if there is no such edge."""
        return self._core.remove_edge(self._label(source), self._label(target))

    def set_weight(self, source: Hashable, target: Hashable, weight: float) -> None:
        """Whether the edge exists or not. A weight of 0 leaves none."""
        self._core.set_weight(self._label(source), self._label(target), self._number(weight))

    def weight(self, source: Hashable, target: Hashable) -> float:
        """0 if there is no such edge."""
        return self._core.weight(self._label(source), self._label(target))

    def edges(self) -> list[tuple[Any, Any, float]]:
        """Source, target and weight of each edge, as they are now."""
        return [(self._node(s), self._node(t), weight) for s, t, weight in self._core.edges()]

    def ground(self, node: Hashable) -> None:
        """Grounds a follower, or pins it if there is a `gain`."""
        self._core.ground(self._label(node))

    def free(self, node: Hashable) -> None:
        """Makes a grounded or pinned node a plain follower."""
        self._core.free(self._label(node))

    def grounded(self) -> list[Any]:
        """The grounded or pinned nodes."""
        return [self._node(label) for label in self._core.grounded()]

    def eigenvalue(self) -> float:
        """λ, to a relative 1e-6. It is 0 while a follower is cut off from all grounded nodes."""
        return self._stoppable(self._core.eigenvalue)

    def eigenvector(self) -> dict[Any, float]:
        """Each follower's entry, on every rank. The vector has norm 1.

        With `directed`, it is the eigenvector of the strong component that sets λ, and 0 elsewhere.
        """
        return self._call.whole_vector(self._stoppable(self._core.eigenvector))

    def matrix(self) -> tuple["csr_array", list[Any]]:
        """The grounded Laplacian A as it is now, and the follower of each of its rows.

        The followers' errors e obey de/dt = -Ae, or with masses M de/dt = -Ae. A pinned node is a
        follower, with the gain on its diagonal. It needs SciPy, and each rank gets all of it.
        """
        from scipy.sparse import csr_array

        # Only the eigenvector lists the followers that have no edge.
        shares = self._call.ranks.gather(self._stoppable(self._core.eigenvector))
        rows = {label: row for row, (label, _) in enumerate(itertools.chain(*shares))}
        arcs = self._core.edges()
        if not self._call.source.reading.get("directed"):
            arcs += [(target, source, weight) for source, target, weight in arcs]
        entries = [(rows[t], rows[t], weight) for _, t, weight in arcs if t in rows]
        entries += [(rows[t], rows[s], -weight) for s, t, weight in arcs if s in rows and t in rows]
        if self._gain is not None:
            entries += [(rows[label], rows[label], self._gain) for label in self._core.grounded()]
        i, j, values = zip(*entries) if entries else ((), (), ())
        matrix = csr_array((values, (i, j)), shape=(len(rows), len(rows)), dtype=float)
        return matrix, [self._node(label) for label in rows]

    def cut_off(self) -> int:
        """How many followers no grounded node reaches."""
        return self._stoppable(self._core.cut_off)

    def close(self) -> None:
        """Frees its memory now, as the end of a `with` block does."""
        self._core.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> NoReturn:
        # A shallow copy would change along with the original.
        raise TypeError("a System cannot be copied or pickled; make another, or undo the changes")

    def _number(self, weight: Any) -> float:
        with self._call.ranks.together():
            return to_number(weight, "the weight")

    def _stoppable(self, function: Callable[[], T]) -> T:
        outcome = self._call.listener.during(function)
        self._call.listener.tell()
        return outcome
