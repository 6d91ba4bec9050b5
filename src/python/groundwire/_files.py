"""The files that a call is asked to write."""

import os
from collections.abc import Callable, Iterable
from typing import Any

from . import _core
from ._errors import Error
from ._options import to_path
from ._ranks import Ranks

_FORMATS = {
    "result": "json",
    "output": "csv",
    "csv": "csv",
    "summary": "csv",
    "report": "html",
    "eigenvector": "csv",
    "export": "graphml",
}


def is_one_file(first: bytes, second: bytes) -> bool:
    if os.path.exists(first) and os.path.exists(second):
        return os.path.isfile(first) and os.path.samefile(first, second)
    return os.path.realpath(first) == os.path.realpath(second)


def refuse_overwriting(name: str, path: bytes, taken: Iterable[bytes]) -> None:
    if path == b"-":
        raise Error(f"{name} needs a file, and cannot go to stdout; print the result instead")
    for other in taken:
        if other and is_one_file(path, other):
            raise Error(
                f"{name} would overwrite '{os.fsdecode(other)}', which this run also reads or "
                "writes; choose another name"
            )


class Files:
    """Takes their keywords out of `values`, in which the lists have been converted."""

    def __init__(self, ranks: Ranks, graph_path: bytes, values: dict[str, Any]) -> None:
        self._ranks = ranks
        self._paths = {name: to_path(name, values.pop(name)) for name in _FORMATS if name in values}
        self._checked = dict(self._paths)
        if "checkpoint" in values:
            self._checked["checkpoint"] = values["checkpoint"]
        taken = [graph_path, *(values[name] for name in values if name.endswith("_file"))]
        for name, path in self._checked.items():
            refuse_overwriting(name, path, taken)
            taken.append(path)
        self.has_g2o = _core.is_named_g2o(self._paths.get("output", b""))
        formats = {**_FORMATS, "output": "g2o" if self.has_g2o else "csv"}
        self.notices = [_core.doubt_name(path, formats[name]) for name, path in self._paths.items()]

    def __contains__(self, name: str) -> bool:
        return name in self._paths

    def check(self) -> None:
        """Collective. A file that cannot be written should not cost a run."""
        if any(paths != self._checked for paths in self._ranks.gather(self._checked)):
            raise Error("the files to write differ between the ranks; give the same on all")
        for path in self._checked.values():
            self._ranks.core.check_writable(path)

    def write(self, network: _core.Network, outcome: Any) -> None:
        """Collective. `outcome` is a document of _core."""
        texts: dict[str, Callable[[bytes], str]] = {
            "result": lambda _: outcome.json(),
            "report": lambda _: outcome.html(),
            "output": lambda path: outcome.csv(path),
            "csv": lambda path: outcome.csv(path),
            "summary": lambda path: outcome.summary(path),
        }
        for name, path in self._paths.items():
            if name == "eigenvector":
                self._ranks.core.write_eigenvector(path, outcome)
            elif name == "output" and self.has_g2o:
                network.write_g2o(path, outcome)
            elif name == "export":
                network.write_graphml(path, outcome)
            else:
                with self._ranks.together():
                    text = texts[name](path) if self._ranks.rank == 0 else ""
                self._ranks.core.write_file(path, text)
