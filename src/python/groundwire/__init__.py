"""Picks the changes that most raise the smallest eigenvalue of a grounded Laplacian.

    import groundwire as gw

    result = gw.solve("gen:road:10000", grounded=["0"], k=10)
    result.lambda_final, result.added[0].target

docs/python.md is the manual.
"""

# A process loads each library once. These bring the interpreter's own libexpat, libz and libstdc++,
# which serve _core too. Those that _core would bring may be too old for a conda Python's modules.
import pyexpat  # noqa: F401
import zlib  # noqa: F401

import numpy  # noqa: F401

from . import _core
from ._commands import compare, convert, evaluate, info, leaders, outages, solve
from ._core import dependency_versions, format_names, method_names
from ._errors import Error, ErrorKind, Notice
from ._network import Network
from ._progress import Progress
from ._results import AddedEdge, Comparison, FrontierPoint, Info, Leader, Outage, Point, Result
from ._system import System

__version__ = _core.version()

__all__ = [
    "AddedEdge",
    "Comparison",
    "Error",
    "ErrorKind",
    "FrontierPoint",
    "Info",
    "Leader",
    "Network",
    "Notice",
    "Outage",
    "Point",
    "Progress",
    "Result",
    "System",
    "compare",
    "convert",
    "dependency_versions",
    "evaluate",
    "format_names",
    "info",
    "leaders",
    "method_names",
    "outages",
    "solve",
]
