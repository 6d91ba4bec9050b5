"""Between the caller's nodes and the library's labels."""

import numbers
import unicodedata
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np


def _text_of(node: Any) -> str:
    if isinstance(node, np.generic):
        node = node.item()
    return str(node).encode(errors="backslashreplace").decode()


def spell(cell: Any) -> str:
    """A table's cell as the label that it would be in a file."""
    if type(cell) is str and cell.isascii():
        return cell.strip(" \t")
    if isinstance(cell, (float, np.floating)) and float(cell).is_integer() and -1e18 < cell < 1e18:
        return str(int(cell))
    return unicodedata.normalize("NFC", _text_of(cell).strip(" \t"))


class Nodes:
    """A node's label is its `str`. Of nodes that share one, such as 1 and "1", later ones get #2."""

    def __init__(self, nodes: Iterable[Hashable] = (), *, are_integers: bool = False) -> None:
        self.are_integers = are_integers
        """Whether the labels that are not listed stand for integers, and not for themselves."""
        self._label_of = dict.fromkeys(nodes, "")
        self._node_of: dict[str, Hashable] = {}
        repeats: dict[str, int] = {}
        # Integers go first, since a table's column of them crosses without a look at its cells.
        for node in sorted(self._label_of, key=lambda node: not isinstance(node, numbers.Integral)):
            label = text = _text_of(node)
            while label in self._node_of:
                repeats[text] = repeats.get(text, 1) + 1
                label = f"{text} #{repeats[text]}"
            self._node_of[label], self._label_of[node] = node, label

    def __contains__(self, node: object) -> bool:
        try:
            return node in self._label_of
        except TypeError:
            return False

    def labels(self) -> list[str]:
        return list(self._label_of.values())

    def label(self, node: Any) -> str:
        """The library says so if there is no such node."""
        return self._label_of[node] if node in self else spell(node)

    def node(self, label: str) -> Any:
        if label in self._node_of:
            return self._node_of[label]
        return int(label) if self.are_integers and label.lstrip("-").isdecimal() else label

    def hold_only_integers(self) -> bool:
        return all(type(node) is int or isinstance(node, np.integer) for node in self._label_of)

    def add_cells(self, cells: Iterable[Hashable]) -> None:
        """In a table, all cells that are spelt alike are one node, such as "a" and " a"."""
        for cell in cells:
            label = self._label_of[cell] = spell(cell)
            if label not in self._node_of or cell == label:
                self._node_of[label] = cell
