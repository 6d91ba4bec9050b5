"""Which kind of graph a Python object is, and so how it crosses to the library."""

import io
import sys
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import EdgeArrays, Reading, from_dense, from_networkx, from_sparse
from ._errors import Error, ErrorKind
from ._kinds import is_frame, is_series, is_sparse, networkx_edges
from ._nodes import Nodes, spell
from ._tables import (
    Table,
    cells_of_objects,
    record_of,
    table_of_array,
    table_of_frame,
    table_of_records,
)


def _entries(matrix: Any) -> NDArray[Any]:
    """NaN and masked entries are no edges."""
    if is_frame(matrix):
        matrix = matrix.astype("Float64").to_numpy(np.float64, na_value=0)
    entries = np.asarray(np.ma.filled(matrix, 0))
    return np.where(np.isnan(entries), 0, entries) if entries.dtype.kind == "f" else entries


def _is_matrix(square: NDArray[Any]) -> bool:
    """Whether a square of numbers without names is a matrix. It could be two or three edges."""
    if len(square) > 3:
        return True
    is_symmetric = np.array_equal(square, square.T)
    is_laplacian = np.allclose(square.sum(axis=0), 0) or np.allclose(square.sum(axis=1), 0)
    suits_a_graph = is_laplacian or not square.diagonal().any()
    if suits_a_graph and is_symmetric:
        return True
    if suits_a_graph or (is_symmetric and len(square) == 3):
        raise Error(
            f"the graph is a square of {len(square)} by {len(square)} numbers; say "
            'format="matrix" if it is a matrix, or format="edges" if each row is an edge',
            ErrorKind.INPUT_OUTPUT,
        )
    return False


def _with_rows_named(frame: Any) -> Any | None:
    """The frame with its columns' labels as its index and in that order, if its rows have them."""
    names = [spell(name) for name in frame.columns]
    if len(frame) == len(names) - 1 and set(map(spell, frame.iloc[:, 0])) == set(names[1:]):
        frame, names = frame.iloc[:, 1:].set_axis(frame.iloc[:, 0], axis=0), names[1:]
    places = {name: place for place, name in enumerate(names)}
    if not len(frame) == len(names) == len(places) or set(map(spell, frame.index)) != set(names):
        return None
    return frame.iloc[:, [places[spell(node)] for node in frame.index]]


def _from_frame(frame: Any, form: str | None, reading: Reading) -> EdgeArrays | Table:
    square = _with_rows_named(frame) if form != "edges" else None
    counts_rows = isinstance(frame.index, sys.modules["pandas"].RangeIndex)
    if form == "matrix" and square is None:
        if not counts_rows or len(frame) != frame.shape[1] or not frame.columns.is_unique:
            raise Error("the matrix must have each node once in its index and once in its columns")
        square = frame.set_axis(frame.columns, axis=0)
    if square is not None and form is None and square.index.tolist() == list(range(len(square))):
        has_numbers = all(dtype.kind in "biuf" for dtype in square.dtypes)
        square = square if has_numbers and _is_matrix(_entries(square)) else None
    if square is None:
        return table_of_frame("the DataFrame", frame)
    arrays = from_dense(_entries(square), reading)
    arrays.names.add_cells(square.index.tolist())
    return arrays


def _from_array(array: NDArray[Any], form: str | None, reading: Reading) -> EdgeArrays | Table:
    is_square = array.ndim == 2 and len(array) == array.shape[1] and array.dtype.kind in "biuf"
    if form == "matrix" or (form is None and is_square and _is_matrix(_entries(array))):
        return from_dense(_entries(array), reading)
    has_rows = array.ndim == 2 and (array.shape[1] in (2, 3) or form == "edges")
    if not has_rows and not array.dtype.names:
        raise Error(
            f"the array has the shape {array.shape}; give a square matrix, or rows of source, "
            "target and perhaps weight. Transpose it if its columns are the edges"
        )
    return table_of_array("the array", array.A if isinstance(array, np.matrix) else array)


def _from_rows(rows: list[Any], reading: Reading) -> Table:
    for index, row in enumerate(rows):
        if not isinstance(row, (tuple, list, np.ndarray)) or len(row) not in (2, 3):
            raise Error(f"edge {index} is {row!r:.60}; give (source, target) or add a weight to it")
    thirds = [row[2] if len(row) == 3 else None for row in rows]
    if "weight" in reading or any(isinstance(third, Mapping) for third in thirds):
        name = reading.get("weight", "weight")
        data = [third if isinstance(third, Mapping) else {name: third} for third in thirds]
        records = [record_of(row[0], row[1], item) for row, item in zip(rows, data)]
        table = table_of_records("the graph", records)
    else:
        columns = [cells_of_objects(row[end] for row in rows) for end in (0, 1)]
        if any(third is not None for third in thirds):
            columns.append(cells_of_objects(thirds))
        table = Table("the graph", list(range(len(columns))), columns)
    if any(isinstance(cells, list) for cells in table.columns[:2]):
        # These are the caller's own objects, so 1 and "1" are two nodes, as in NetworkX.
        table.has_exact_labels = True
        for end in (0, 1):
            if not isinstance(table.columns[end], list):
                table.columns[end] = [row[end] for row in rows]
    return table


def _is_square_of_lists(rows: list[Any]) -> bool:
    return len(rows) > 1 and all(
        isinstance(row, list) and len(row) == len(rows) and np.asarray(row).dtype.kind in "biuf"
        for row in rows
    )


def to_graph(graph: Any, reading: Reading) -> EdgeArrays | Table:
    """`reading` has the keywords of NetworkOptions."""
    form = reading.get("format", "edges" if "columns" in reading else None)
    if form not in ("edges", "matrix", None):
        raise Error(f'a graph in memory has the format "edges" or "matrix", not {form!r}')
    if (edges := networkx_edges(graph)) is not None:
        return from_networkx(graph, edges, reading)
    if is_sparse(graph):
        return from_sparse(graph, reading)
    if is_series(graph) and graph.index.nlevels > 1:
        graph = graph.to_frame()
    if is_frame(graph):
        return _from_frame(graph, form, reading)
    if isinstance(graph, np.ndarray):
        return _from_array(graph, form, reading)
    if not isinstance(graph, Iterable) or isinstance(graph, (Mapping, io.IOBase)):
        raise Error(
            "the graph must be a path, a NetworkX graph, a SciPy sparse matrix, or an array, "
            f"DataFrame or list of edges, not a value of type {type(graph).__name__}"
        )
    rows = list(graph)
    if form == "matrix" or (form is None and _is_square_of_lists(rows)):
        return _from_array(np.array(rows), form, reading)
    return _from_rows(rows, reading)


def nodes_of(table: Table, places: Iterable[int]) -> Nodes:
    """The nodes that these columns hold. Whole numbers in a column of numbers are integers."""
    found: dict[Any, None] = {}
    has_numbers = False
    for cells in (table.columns[place] for place in places):
        if isinstance(cells, list):
            found.update(dict.fromkeys(cells))
        elif len(cells):
            has_numbers = True
            if cells.dtype.kind == "f" and np.any(cells != np.floor(cells)):
                found.update(dict.fromkeys(cells.tolist()))
    found.pop(None, None)
    nodes = Nodes(found if table.has_exact_labels else (), are_integers=has_numbers)
    if not table.has_exact_labels:
        nodes.add_cells(found)
    return nodes
