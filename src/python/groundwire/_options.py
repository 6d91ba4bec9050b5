"""The keywords of each call. docs/command-line.md says what they mean."""

import difflib
import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, TypedDict

import numpy as np

from . import _core
from ._errors import Error
from ._progress import Progress

Path = str | bytes | os.PathLike
Nodes = Iterable[Hashable] | Hashable
Edges = Path | Iterable[Any]


class NetworkOptions(TypedDict, total=False):
    """How a graph becomes a Network."""

    weighted: bool
    unweighted: bool
    invert_weights: bool
    weight: Hashable
    absolute_weights: bool
    directed: bool
    undirected: bool
    reverse: bool
    repeats: str
    diagonal: bool
    no_diagonal: bool
    format: str
    loop_closures: bool
    header: bool
    no_header: bool
    columns: str | Sequence[Hashable]
    comments: bool
    no_comments: bool
    encoding: str
    labels: str
    comm: Any
    distributed: bool
    petsc_options: str | Sequence[str]


class InfoOptions(NetworkOptions, total=False):
    result: Path
    quiet: bool


class GroundedOptions(NetworkOptions, total=False):
    """What all calls that find an eigenvalue take."""

    grounded_file: Path
    random_grounded: int
    grounded_generators: bool
    seed: int
    reached_only: bool
    largest_component: bool
    all_components: bool
    edges: Edges
    list_weight: str
    objective: str
    masses: Path | Mapping[Any, float] | Iterable[Any]
    other_masses: float
    epsilon: float
    eigensolver: str
    preconditioner: str
    condense: bool
    no_condense: bool
    petsc_prefix: str
    quiet: bool


class SystemOptions(GroundedOptions, total=False):
    gain: float
    edge_weight: float


class RunOptions(GroundedOptions, total=False):
    candidates: Path | Iterable[Hashable] | Mapping[Any, float]
    cost: str
    certify: bool
    outage_edges: Edges
    coordinates: Path | Iterable[Any] | Mapping[Any, Iterable[float]]
    keep_drawing: bool
    result: Path
    report: Path
    title: str
    progress: Callable[[Progress], object]
    cancel: Callable[[], object]


class DesignFiles(TypedDict, total=False):
    output: Path
    eigenvector: Path | bool
    export: Path


class Limits(TypedDict, total=False):
    budget: float
    target: float
    sweeps: int
    frontier: int


class EdgeRules(TypedDict, total=False):
    max_per_node: int
    edge_weight: float


class EdgeChoices(EdgeRules, total=False):
    candidate_edges: Edges
    any_edge: bool
    sources: str


class SolveOptions(RunOptions, DesignFiles, Limits, EdgeChoices, total=False):
    checkpoint: Path
    explain: bool


class LeadersOptions(RunOptions, DesignFiles, Limits, total=False):
    gain: float
    checkpoint: Path
    explain: bool


class EvaluateOptions(RunOptions, DesignFiles, EdgeRules, total=False):
    gain: float
    remove: Edges
    explain: bool


class OutagesOptions(RunOptions, DesignFiles, total=False):
    gain: float
    worst: int


class CompareOptions(RunOptions, Limits, EdgeChoices, total=False):
    methods: str | Sequence[str]
    trials: int
    leaders: bool
    gain: float
    csv: Path
    summary: Path


def names_of(options: type) -> set[str]:
    return set(options.__annotations__)


def check_keywords(call: str, given: Mapping[str, Any], options: type) -> dict[str, Any]:
    """The keywords that are not None, with `no_header=True` as `header=False` and so on."""
    known = names_of(options)
    for name in sorted(given.keys() - known):
        if hasattr(_core.Call, call):
            option = "-k" if name == "k" else "--" + name.replace("_", "-")
            _core.check_applies(getattr(_core.Call, call), option)
        near = difflib.get_close_matches(name, [*known, "grounded", "method"], n=1)
        hint = f" (did you mean {near[0]}?)" if near and near[0] != name else ""
        raise Error(f"{call} has no option {name}{hint}; see help(groundwire.{call})")
    values = {name: value for name, value in given.items() if value is not None}
    for name in ("header", "comments", "diagonal", "condense"):
        negated = values.pop(f"no_{name}", False)
        if negated not in (True, False):
            raise Error(f"no_{name} needs True or False, not {negated!r}")
        if negated:
            if values.get(name):
                raise Error(f"{name} and no_{name} contradict each other; give one")
            values[name] = False
    return values


def is_flag(value: object) -> bool:
    return isinstance(value, (bool, np.bool_))


def is_path(value: object) -> bool:
    return isinstance(value, (str, bytes, os.PathLike))


def to_path(name: str, value: Any) -> bytes:
    if not is_path(value):
        raise Error(f"{name} needs a file's name, not a value of type {type(value).__name__}")
    path = os.fsencode(value)
    if not path or b"\0" in path:
        raise Error(f"{name} needs a file's name, not {value!r}")
    return os.path.expanduser(path)  # As the shell does for the command.
