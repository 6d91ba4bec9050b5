"""Which column of a DataFrame is which. pandas, SciPy and NetworkX are never imported for this."""

import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from ._errors import Error

_NAMES_OF_ENDS = (("source", "target"), ("from", "to"), ("src", "dst"), ("u", "v"))


def is_a(value: object, module: str, name: str) -> bool:
    """Whoever has such a value has imported its module."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_frame(value: object) -> bool:
    return is_a(value, "pandas", "DataFrame")


def is_networkx(value: object) -> bool:
    return is_a(value, "networkx", "Graph")


def is_edge_view(value: object) -> bool:
    return is_a(value, "networkx.classes.reportviews", "OutEdgeView")


def rows_with_data(view: Mapping[Any, Any]) -> list[tuple[Any, Any, Any]]:
    """A multigraph's view has each edge's key where a row has its weight."""
    return [(edge[0], edge[1], data) for edge, data in view.items()]


def is_sparse(value: object) -> bool:
    return "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(value)


def find_column(names: Sequence[Hashable], *wanted: str) -> int | None:
    """The place of the first of these lower-case names that a column has, in any case."""
    plain = [str(name).lower() for name in names]
    return next((plain.index(name) for name in wanted if name in plain), None)


def chosen_column(names: Sequence[Hashable], choice: Hashable) -> int:
    """The place of a column that the caller names, or else numbers from 1."""
    if choice in names:
        return names.index(choice)
    if str(choice).isdecimal() and 1 <= int(str(choice)) <= len(names):
        return int(str(choice)) - 1
    known = ", ".join(map(repr, names)) if any(names) else f"1 to {len(names)}"
    raise Error(f"there is no column {choice!r}; choose from {known}")


def find_ends(names: Sequence[Hashable], usual: Iterable[Hashable] = ()) -> tuple[int, int]:
    """The columns with the usual names, or else the first two."""
    if len(names) < 2:
        raise Error(f"a table of edges needs two columns for the ends, but this has {len(names)}")
    own = tuple(name.lower() for name in usual if isinstance(name, str))
    for pair in (own, *_NAMES_OF_ENDS) if len(own) == 2 else _NAMES_OF_ENDS:
        source, target = (find_column(names, name) for name in pair)
        if source is not None and target is not None:
            return source, target
    return 0, 1


def items_of(frame: Any, place: int | None) -> list[Any]:
    """A column's values, with None where one is absent."""
    if place is None:
        return [None] * len(frame)
    column = frame.iloc[:, place]
    return [None if absent else item for item, absent in zip(column.tolist(), column.isna())]
