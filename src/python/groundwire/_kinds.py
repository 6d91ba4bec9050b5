"""Tells the kinds of graph apart. pandas, SciPy and NetworkX are never imported for this."""

import sys
from typing import Any


def is_a(value: object, module: str, name: str) -> bool:
    """Whoever has such a value has imported its module."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_frame(value: object) -> bool:
    return is_a(value, "pandas", "DataFrame")


def is_series(value: object) -> bool:
    return is_a(value, "pandas", "Series")


def is_sparse(value: object) -> bool:
    return "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(value)


def is_networkx(value: object) -> bool:
    return is_a(value, "networkx", "Graph")


def is_view(value: object, *names: str) -> bool:
    """Whether it is one of NetworkX's views of these classes."""
    return any(is_a(value, "networkx.classes.reportviews", name) for name in names)


def shows_one_attribute(value: Any) -> bool:
    """As `graph.edges(data="length")` does."""
    return is_view(value, "OutEdgeDataView") and not isinstance(value.__getstate__()["data"], bool)


def networkx_edges(value: Any) -> list[tuple[Any, Any, dict[Any, Any]]] | None:
    """The ends and attributes of each edge of a NetworkX graph, or of a view of its edges."""
    if is_networkx(value):
        return list(value.edges(data=True))
    if is_view(value, "OutEdgeView"):
        return list(value(data=True))
    if not is_view(value, "OutEdgeDataView"):
        return None
    # Its rows do not say whether a third item is a key or an attribute, nor which. Its state does.
    state = value.__getstate__()
    edges, name = state["viewer"](state["nbunch"], data=True), state["data"]
    if not shows_one_attribute(value):
        return list(edges)
    return [(u, v, {name: data.get(name, state["default"])}) for u, v, data in edges]
