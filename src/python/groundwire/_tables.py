"""Hands DataFrames, arrays and rows to the library's table reader, which says what they mean."""

import zlib
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._kinds import is_a

Cells = NDArray[Any] | list[Any]
"""An array of int64 or float64, or a list of objects. NaN and None are empty cells."""


@dataclass
class Table:
    """The struct of include/groundwire/detail/frame.hpp, with the caller's objects as cells."""

    name: str
    header: list[Hashable]
    columns: list[Cells]
    has_exact_labels: bool = False
    index_levels: int = 0
    """So many of the first columns were a DataFrame's index."""

    @property
    def rows(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def spelt(self, spell: Callable[[Any], str]) -> "Table":
        """With only numbers and strings, as _core takes it."""
        columns: list[Cells] = [
            _texts(cells, spell) if isinstance(cells, list) else cells for cells in self.columns
        ]
        return Table(self.name, list(map(str, self.header)), columns, self.has_exact_labels)

    def widen(self, header: list[Hashable]) -> None:
        """Gives it these columns, in this order. Those that it lacked are empty."""
        own, empty = dict(zip(self.header, self.columns)), np.full(self.rows, np.nan)
        self.header, self.columns = header, [own.get(name, empty) for name in header]

    def choice(self, column: Hashable) -> str:
        """The library's name for a column that the caller names, or else numbers from 1."""
        if column in self.header:
            is_numbered = self.header == list(range(len(self.header)))
            return str(self.header.index(column) + 1 if is_numbered else column)
        # Where names are numbers, a question offers the library's own count, with the index.
        if not str(column).isdecimal() or any(str(name).isdecimal() for name in self.header):
            return str(column)
        return str(int(str(column)) + self.index_levels)

    def is_empty(self) -> bool:
        return self.rows == 0

    def drop_all(self) -> None:
        """For a rank that leaves the graph to another."""
        self.columns = [[] for _ in self.columns]

    def digest(self) -> int:
        """Of a table that is spelt. It is the same in whatever order the rows come."""
        rows = np.zeros(self.rows, np.uint64)
        for cells in self.columns:
            if isinstance(cells, list):
                cells = np.array([zlib.crc32(text.encode()) for text in cells], np.int64)
            rows = mixed(rows + cells.view(np.uint64))
        return int(rows.sum())


def mixed(values: NDArray[np.uint64]) -> NDArray[np.uint64]:
    values = (values + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    return values ^ (values >> np.uint64(29))


def _texts(cells: list[Any], spell: Callable[[Any], str]) -> list[str]:
    # Most cells repeat a name, which is spelt once.
    known = {cell: spell(cell) for cell in {cell for cell in cells if type(cell) is str}}
    return [known[c] if type(c) is str else "" if c is None else spell(c) for c in cells]


def _is_absent(cell: object) -> bool:
    if isinstance(cell, (float, np.floating)):
        return bool(np.isnan(cell))
    return cell is None or is_a(cell, "pandas._libs.missing", "NAType")


def cells_of_objects(values: Iterable[Any]) -> Cells:
    cells = list(values)
    kinds = set(map(type, cells))
    if kinds <= {int, np.int32, np.int64} and all(-(2**63) <= cell < 2**63 for cell in cells):
        return np.array(cells, np.int64)
    if kinds <= {int, float, np.float64, type(None)} and not any(
        type(cell) is int and abs(cell) > 2**53 for cell in cells
    ):
        return np.array(cells, np.float64)
    return cells if kinds <= {str} else [None if _is_absent(cell) else cell for cell in cells]


def _cells_of_array(values: NDArray[Any]) -> Cells:
    kind = values.dtype.kind
    if kind == "f":
        return np.ascontiguousarray(np.ma.filled(values, np.nan), np.float64)
    if kind in "iu" and not np.ma.is_masked(values) and (kind == "i" or np.all(values < 2**63)):
        return np.ascontiguousarray(values, np.int64)
    return cells_of_objects(values.tolist())


def _cells_of_pandas(column: Any) -> Cells:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iuf":
        return _cells_of_array(column.to_numpy())
    return cells_of_objects(column.tolist())


def table_of_frame(name: str, frame: Any, *, lists_nodes: bool = False) -> Table:
    """The index leads the columns, as `to_csv` writes it, unless it only counts rows of edges."""
    index, header = frame.index, frame.columns.tolist()
    columns = [_cells_of_pandas(frame.iloc[:, place]) for place in range(len(header))]
    levels: dict[Hashable, Cells] = {}
    if lists_nodes:
        # An index that does more than count rows holds the nodes, unless a column is named for
        # them. Of the reader's names for nodes, "labels" has the least say.
        holds_nodes = index.name is not None or index.dtype.kind not in "iu"
        levels["labels" if holds_nodes else ""] = _cells_of_pandas(index.to_flat_index())
    elif index.nlevels > 1 or (index.name is not None and header != list(range(len(header)))):
        for place, level in enumerate(index.names):
            cells = _cells_of_pandas(index.get_level_values(place))
            levels[f"level_{place}" if level is None else level] = cells
    levels = {level: cells for level, cells in levels.items() if level not in header}
    return Table(name, [*levels, *header], [*levels.values(), *columns], index_levels=len(levels))


def table_of_array(name: str, array: NDArray[Any]) -> Table:
    if fields := array.dtype.names:
        return Table(name, list(fields), [_cells_of_array(array[field]) for field in fields])
    return Table(name, list(range(array.shape[1])), [_cells_of_array(cells) for cells in array.T])


def table_of_records(name: str, records: Sequence[Mapping[Any, Any]]) -> Table:
    header = list(dict.fromkeys(key for record in records for key in record))
    columns = [cells_of_objects(record.get(key) for record in records) for key in header]
    return Table(name, header, columns)


def record_of(source: Any, target: Any, attributes: Mapping[Any, Any]) -> dict[Any, Any]:
    ends = {"source": source, "target": target}
    return {**ends, **attributes, **ends}
