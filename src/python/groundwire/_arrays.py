"""From the graphs that Python programs hold to the library's columns of numbers."""

import enum
import io
import numbers
import zlib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import Error, to_number
from ._nodes import Nodes
from ._tables import (
    chosen_column,
    find_column,
    find_ends,
    is_edge_view,
    is_frame,
    is_networkx,
    is_sparse,
    items_of,
    rows_with_data,
)

Reading = Mapping[str, Any]

_SQUARE = 'took the square array for edges; format="matrix" reads a matrix'


class Direction(enum.IntEnum):
    UNSTATED = 0
    DIRECTED = 1
    UNDIRECTED = 2


@dataclass
class EdgeArrays:
    """The struct of include/groundwire/detail/arrays.hpp, and what only Python keeps."""

    sources: NDArray[np.int64]
    targets: NDArray[np.int64]
    names: Nodes
    weights: NDArray[np.float64] = field(default_factory=lambda: np.empty(0))
    missing: NDArray[np.bool_] = field(default_factory=lambda: np.empty(0, bool))
    nodes: int = 0
    direction: Direction = Direction.UNSTATED
    is_matrix: bool = False
    weight_name: str = ""
    other_numbers: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    @property
    def labels(self) -> list[str]:
        return self.names.labels()

    def is_empty(self) -> bool:
        return len(self.sources) == 0 and self.nodes == 0 and not self.labels

    def digest(self) -> tuple[int, int, int]:
        """The same for the same graph, in whatever order its nodes and edges come."""
        ends = np.stack([self.sources, self.targets])
        if labels := self.labels:
            ends = np.array([zlib.crc32(label.encode()) for label in labels], np.int64)[ends]
        if self.direction == Direction.UNDIRECTED:
            ends.sort(axis=0)
        edges = _mixed(_mixed(ends[0].view(np.uint64)) + ends[1].view(np.uint64))
        if len(self.weights):
            edges = _mixed(edges + self.weights.view(np.uint64))
        return int(edges.sum()), self.nodes, len(labels)

    def drop_all(self) -> None:
        """For a rank that leaves the graph to another."""
        self.sources = self.targets = np.empty(0, np.int64)
        self.weights, self.missing = np.empty(0), np.empty(0, bool)
        self.nodes, self.names = 0, Nodes()


def _mixed(values: NDArray[np.uint64]) -> NDArray[np.uint64]:
    values = (values + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    return values ^ (values >> np.uint64(29))


def uses_weights(reading: Reading) -> bool:
    return bool(reading.get("weighted") or reading.get("invert_weights") or "weight" in reading)


def _integers(values: Any) -> NDArray[np.int64]:
    return np.ascontiguousarray(values, np.int64)


def _objects(values: Sequence[Any]) -> NDArray[Any]:
    """Tuples stay items, where np.array would make them rows."""
    return np.fromiter(values, object, len(values))


def _are_integers(ends: NDArray[Any]) -> bool:
    if ends.dtype.kind == "f":
        return bool(np.all((np.abs(ends) <= 2**53) & (ends == np.floor(ends))))
    return ends.dtype.kind == "i" or (ends.dtype.kind == "u" and bool(np.all(ends < 2**63)))


def _with_ends(sources: NDArray[Any], targets: NDArray[Any]) -> EdgeArrays:
    if len(sources) == 0 or (_are_integers(sources) and _are_integers(targets)):
        return EdgeArrays(_integers(sources), _integers(targets), Nodes(are_integers=True))
    places: dict[Hashable, int] = {}
    columns = [
        _integers([places.setdefault(node, len(places)) for node in ends.tolist()])
        for ends in (sources, targets)
    ]
    for node, place in places.items():
        if node is None or (isinstance(node, float) and np.isnan(node)):
            edge = np.flatnonzero((columns[0] == place) | (columns[1] == place))[0]
            raise Error(f"edge {edge} lacks an end; mend or drop the row")
    return EdgeArrays(columns[0], columns[1], Nodes(places))


def _set_weights(arrays: EdgeArrays, values: NDArray[Any], reading: Reading) -> None:
    """None is a missing weight. Weights that are not used need not be numbers."""
    if values.dtype.kind in "biuf":
        arrays.weights = np.ascontiguousarray(values, np.float64)
        return
    items = values.tolist()
    if not uses_weights(reading):
        items = [item if isinstance(item, numbers.Real) else None for item in items]
    arrays.missing = np.array([item is None for item in items], bool)
    arrays.weights = np.ones(len(items))
    for edge, item in enumerate(items):
        if item is not None:
            arrays.weights[edge] = to_number(item, f"the weight of edge {edge}")


def _set_attributes(
    arrays: EdgeArrays, data: Sequence[Mapping[Any, Any]], reading: Reading
) -> None:
    name = reading.get("weight", "weight")
    numeric = {key for item in data for key in item if isinstance(item[key], numbers.Real)}
    arrays.other_numbers = sorted(map(str, numeric - {name}))
    arrays.weight_name = str(name)
    if any(name in item for item in data):
        _set_weights(arrays, _objects([item.get(name) for item in data]), reading)
    elif "weight" in reading and data and not reading.get("distributed"):
        known = f"; choose from {', '.join(arrays.other_numbers)}" if numeric else ""
        raise Error(f"no edge has the attribute {name!r}{known}")


def _from_networkx(graph: Any, reading: Reading) -> EdgeArrays:
    places = {node: place for place, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    arrays = EdgeArrays(
        _integers([places[edge[0]] for edge in edges]),
        _integers([places[edge[1]] for edge in edges]),
        Nodes(places),
        direction=Direction.DIRECTED if graph.is_directed() else Direction.UNDIRECTED,
    )
    _set_attributes(arrays, [edge[2] for edge in edges], reading)
    return arrays


def _check_square(shape: tuple[int, ...], kind: str) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise Error(f"the matrix is {' by '.join(map(str, shape))}; it must be square")
    if kind not in "biuf":
        raise Error("the matrix must have real numbers; take their absolute values, or convert it")


def _from_entries(
    size: int, entries: tuple[Any, Any, Any], is_symmetric: bool, reading: Reading
) -> EdgeArrays:
    rows, columns, values = entries
    if is_symmetric:
        upper = rows <= columns
        rows, columns, values = rows[upper], columns[upper], values[upper]
    arrays = EdgeArrays(
        _integers(rows),
        _integers(columns),
        Nodes(are_integers=True),
        nodes=size,
        direction=Direction.UNDIRECTED if is_symmetric else Direction.DIRECTED,
        is_matrix=True,
    )
    if uses_weights(reading) or np.any(values != 1):
        _set_weights(arrays, values, reading)
    return arrays


def _from_sparse(matrix: Any, reading: Reading) -> EdgeArrays:
    _check_square(matrix.shape, matrix.dtype.kind)
    matrix = matrix.tocsr()
    if not matrix.has_canonical_format:
        matrix = matrix.copy()
        matrix.sum_duplicates()
    is_symmetric = not reading.get("distributed") and (matrix != matrix.T).nnz == 0
    listed = matrix.tocoo(copy=False)
    entries = (listed.row, listed.col, listed.data)
    return _from_entries(matrix.shape[0], entries, is_symmetric, reading)


def _from_dense(matrix: Any, reading: Reading) -> EdgeArrays:
    names = None
    if is_frame(matrix):
        names = matrix.index.tolist()
        if len(set(names)) != len(names) or set(names) != set(matrix.columns):
            raise Error("the matrix must have each node once in its index and once in its columns")
        matrix = matrix.reindex(columns=matrix.index).to_numpy(np.float64)
    matrix = np.asarray(matrix)
    _check_square(matrix.shape, matrix.dtype.kind)
    rows, columns = np.nonzero(matrix)
    is_symmetric = not reading.get("distributed") and np.array_equal(matrix, matrix.T)
    entries = (rows, columns, matrix[rows, columns])
    arrays = _from_entries(len(matrix), entries, is_symmetric, reading)
    if names is not None:
        arrays.names = Nodes(names)
    return arrays


def _chosen_columns(names: Sequence[Hashable], reading: Reading) -> tuple[int, int, int | None]:
    chosen = [chosen_column(names, name) for name in reading.get("columns", ())]
    if "columns" in reading and (len(chosen) not in (2, 3) or len(set(chosen)) != len(chosen)):
        raise Error("columns needs the two ends and perhaps the weight, each a column of its own")
    source, target = chosen[:2] or find_ends(names)
    if "weight" in reading:
        return source, target, chosen_column(names, reading["weight"])
    return source, target, chosen[2] if len(chosen) == 3 else find_column(names, "weight")


def _from_frame(frame: Any, reading: Reading) -> EdgeArrays:
    def values_of(place: int) -> NDArray[Any]:
        column = frame.iloc[:, place]
        if column.dtype.kind in "biuf" and not column.hasnans:
            return column.to_numpy(getattr(column.dtype, "numpy_dtype", None))
        return _objects(items_of(frame, place))

    names = frame.columns.tolist()
    source, target, weight = _chosen_columns(names, reading)
    is_square = len(frame) == len(names) and set(frame.index) == set(names)
    may_be_matrix = is_square and not reading.keys() & {"format", "columns"}
    if may_be_matrix and (len(names) > 3 or names != list(range(len(names)))):
        raise Error(
            "the DataFrame has the same names for its rows and its columns; for an adjacency "
            'matrix say format="matrix", or else format="edges"'
        )
    arrays = _with_ends(values_of(source), values_of(target))
    if may_be_matrix:
        arrays.notices.append(_SQUARE)
    others = [
        place
        for place, dtype in enumerate(frame.dtypes)
        if dtype.kind in "iuf" and place not in (source, target, weight)
    ]
    usable = [place for place in others if str(names[place]).lower() not in ("cost", "price")]
    if weight is None and usable and (uses_weights(reading) or names[usable[0]] == 2):
        weight = usable[0]
        others.remove(weight)
        if names[weight] != 2:
            arrays.notices.append(f"took the column {names[weight]!r} for the weights")
    arrays.other_numbers = [str(names[place]) for place in others]
    if weight is not None:
        arrays.weight_name = str(names[weight])
        _set_weights(arrays, values_of(weight), reading)
    return arrays


def _from_array(table: NDArray[Any], reading: Reading) -> EdgeArrays:
    if table.ndim != 2 or (table.shape[1] not in (2, 3) and "columns" not in reading):
        raise Error(
            f"an array of edges has rows of source, target and perhaps weight, but this has the "
            f'shape {table.shape}; for an adjacency matrix, say format="matrix"'
        )
    source, target, weight = _chosen_columns([None] * table.shape[1], reading)
    if weight is None and "columns" not in reading and table.shape[1] == 3:
        weight = 2
    arrays = _with_ends(table[:, source], table[:, target])
    if weight is not None:
        _set_weights(arrays, table[:, weight], reading)
    if table.shape[0] == table.shape[1] and "format" not in reading:
        arrays.notices.append(_SQUARE)
    return arrays


def _from_rows(edges: Iterable[Any], reading: Reading) -> EdgeArrays:
    rows = list(edges)
    for index, row in enumerate(rows):
        if not isinstance(row, (tuple, list, np.ndarray)) or len(row) not in (2, 3):
            raise Error(f"edge {index} is {row!r:.60}; give (source, target) or add a weight to it")
    arrays = _with_ends(_objects([row[0] for row in rows]), _objects([row[1] for row in rows]))
    thirds = [row[2] if len(row) == 3 else {} for row in rows]
    name = reading.get("weight", "weight")
    data = [third if isinstance(third, Mapping) else {name: third} for third in thirds]
    _set_attributes(arrays, data, reading)
    return arrays


def to_arrays(graph: Any, reading: Reading) -> EdgeArrays:
    """`reading` has the keywords of NetworkOptions."""
    form = reading.get("format", "edges")
    if form not in ("edges", "matrix"):
        raise Error(f'a graph in memory has the format "edges" or "matrix", not {form!r}')
    idle = ["header", "labels"]
    if is_edge_view(graph):
        graph = rows_with_data(graph)
    if is_networkx(graph):
        arrays, idle = _from_networkx(graph, reading), [*idle, "columns", "format"]
    elif is_sparse(graph):
        arrays, idle = _from_sparse(graph, reading), [*idle, "columns", "weight"]
    elif form == "matrix":
        arrays, idle = _from_dense(graph, reading), [*idle, "columns", "weight"]
    elif is_frame(graph):
        arrays = _from_frame(graph, reading)
    elif isinstance(graph, np.ndarray):
        arrays = _from_array(np.asarray(graph), reading)
    elif isinstance(graph, Iterable) and not isinstance(graph, (Mapping, io.IOBase)):
        arrays, idle = _from_rows(graph, reading), [*idle, "columns"]
    else:
        raise Error(
            "the graph must be a path, a NetworkX graph, a SciPy sparse matrix, or an array, "
            f"DataFrame or list of edges, not a value of type {type(graph).__name__}"
        )
    arrays.notices += [f"{name} has no effect on this graph" for name in idle if name in reading]
    return arrays
