"""Between the caller's nodes and the library's labels."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np


def _text_of(node: Any) -> str:
    if isinstance(node, np.generic):
        node = node.item()
    return str(node).encode(errors="backslashreplace").decode()


class Nodes:
    """A node's label is its `str`. Of nodes that share one, such as 1 and "1", later ones get #2."""

    def __init__(self, nodes: Iterable[Hashable] = (), *, are_integers: bool = False) -> None:
        self.are_integers = are_integers
        """Whether the labels that are not listed stand for integers, and not for themselves."""
        self._node_of: dict[str, Hashable] = {}
        repeats: dict[str, int] = {}
        for node in nodes:
            label = text = _text_of(node)
            while label in self._node_of:
                repeats[text] = repeats.get(text, 1) + 1
                label = f"{text} #{repeats[text]}"
            self._node_of[label] = node
        self._label_of = {node: label for label, node in self._node_of.items()}

    def __contains__(self, node: object) -> bool:
        try:
            return node in self._label_of
        except TypeError:
            return False

    def labels(self) -> list[str]:
        return list(self._node_of)

    def label(self, node: Any) -> str:
        """The library says so if there is no such node."""
        return self._label_of[node] if node in self else _text_of(node)

    def node(self, label: str) -> Any:
        if label in self._node_of:
            return self._node_of[label]
        return int(label) if self.are_integers else label

    def hold_only_integers(self) -> bool:
        return all(type(node) is int or isinstance(node, np.integer) for node in self._label_of)
