"""What the calls return. docs/results.md explains each field."""

from __future__ import annotations

import html
import io
import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _core, _plots
from ._errors import Error
from ._nodes import Nodes
from ._wording import with_keywords

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes

# The fields that a step has only with some lists or options.
_EXTRAS = ("name", "gain", "lambda_without", "trace_without")


@dataclass(frozen=True)
class AddedEdge:
    """An edge that was added, or one that was removed. A list of these serves as `edges`."""

    source: Any
    """The grounded end, if there is one."""
    target: Any
    weight: float
    lambda_: float | None
    """With the changes so far, right to `epsilon`. The objective "trace" has `trace` instead."""
    iterations: int
    seconds: float
    cost: float | None = None
    name: str | None = None
    """From the list of candidates."""
    lambda_without: float | None = None
    """With `explain`: the whole design's λ without this edge."""
    trace_without: float | None = None
    trace: float | None = None


@dataclass(frozen=True)
class Leader:
    """A node that was grounded or pinned."""

    node: Any
    lambda_: float | None
    """With the leaders so far, right to `epsilon`. The objective "trace" has `trace` instead."""
    iterations: int
    seconds: float
    cost: float | None = None
    name: str | None = None
    """From the list of candidates."""
    lambda_without: float | None = None
    """With `explain`: the whole design's λ without this leader."""
    trace_without: float | None = None
    gain: float | None = None
    """Its own pinning gain, if the candidates have such."""
    trace: float | None = None


@dataclass(frozen=True)
class FrontierPoint:
    """The best design that was found for one budget or k."""

    limit: float
    lambda_: float | None
    trace: float | None
    cost: float
    upper_bound: float | None
    """With `certify`. The trace has `lower_bound` in its place."""
    lower_bound: float | None
    added: list[AddedEdge]
    leaders: list[Leader]


@dataclass(frozen=True)
class Outage:
    """The loss of one circuit. A list of these serves as `remove` or `outage_edges`."""

    source: Any
    target: Any
    weight: float
    lambda_: float
    """Without the circuit."""
    cut_off: int
    """How many followers no grounded node reaches without it."""


@dataclass(frozen=True)
class Point:
    """λ or the trace for one size of design, on a method's curve."""

    k: int
    lambda_: float | None
    cost: float | None = None
    trace: float | None = None


def _trace(item: Mapping[str, Any], name: str = "trace") -> float | None:
    """It is infinite while a part of the network has no ground, and JSON has null for that."""
    if name not in item:
        return None
    return math.inf if item[name] is None else float(item[name])


def _edge(item: Mapping[str, Any], nodes: Nodes) -> AddedEdge:
    source, target = nodes.node(item["source"]), nodes.node(item["target"])
    return AddedEdge(source, target, item["weight"], *_step(item), **_extras(item))


def _leader(item: Mapping[str, Any], nodes: Nodes) -> Leader:
    return Leader(nodes.node(item["node"]), *_step(item), **_extras(item))


def _extras(item: Mapping[str, Any]) -> dict[str, Any]:
    traces = {name: _trace(item, name) for name in ("trace", "trace_without")}
    return {name: item[name] for name in _EXTRAS if name in item} | traces


def _frontier_point(item: Mapping[str, Any], nodes: Nodes) -> FrontierPoint:
    return FrontierPoint(
        limit=item["limit"],
        lambda_=item.get("lambda"),
        trace=_trace(item),
        cost=item["cost"],
        upper_bound=item.get("upper_bound"),
        lower_bound=item.get("lower_bound"),
        added=[_edge(step, nodes) for step in item.get("added", ())],
        leaders=[_leader(step, nodes) for step in item.get("leaders", ())],
    )


def _outage(item: Mapping[str, Any], nodes: Nodes) -> Outage:
    source, target = nodes.node(item["source"]), nodes.node(item["target"])
    return Outage(source, target, item["weight"], item["lambda"], item["cut_off"])


def _step(item: Mapping[str, Any]) -> tuple[float | None, int, float, float | None]:
    return item.get("lambda"), item["iterations"], item["seconds"], item.get("cost")


def _frame(rows: Iterable[Mapping[str, Any]], columns: list[str]) -> pandas.DataFrame:
    import pandas

    fields = ["lambda_" if name == "lambda" else name for name in columns]
    return pandas.DataFrame([[row[name] for name in fields] for row in rows], columns=columns)


class Document:
    """A JSON document of the command, and its summary as `str`."""

    def __init__(self, core: _core.Info | _core.Result | _core.Comparison) -> None:
        self._json = core.json()
        self._text = core.text()
        self.notices: list[str] = []
        """What the call warned of, or would have without `quiet`."""

    def to_json(self) -> str:
        """The document of the command's --json."""
        return self._json

    def to_dict(self) -> dict[str, Any]:
        """That document, parsed. In it nodes are labels, which are strings."""
        return json.loads(self._json)

    def __repr__(self) -> str:
        return self._text.rstrip("\n")


class Report(Document):
    """A document that also has a page."""

    def __init__(self, core: _core.Result | _core.Comparison) -> None:
        super().__init__(core)
        self._core: _core.Result | _core.Comparison | None = core

    def to_html(self) -> str:
        """The page of the command's --report."""
        if self._core is None:
            raise Error("a result that was pickled or copied has no report; call to_html before")
        return self._core.html()

    def _repr_html_(self) -> str | None:
        if self._core is None:
            return None
        # The frame keeps the page's styles away from the notebook's.
        return (
            f'<iframe srcdoc="{html.escape(self.to_html())}" title="groundwire" '
            'sandbox="allow-scripts allow-downloads" '
            'style="width: 100%; height: 720px; border: 0; resize: vertical"></iframe>'
        )

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_core": None}


class Info(Document):
    """What was found in a graph. With `directed`, edges are arcs and components strong ones."""

    def __init__(self, core: _core.Info) -> None:
        super().__init__(core)
        document = self.to_dict()
        self.nodes: int = document["nodes"]
        self.edges: int = document["edges"]
        self.components: int = document["components"]
        self.largest_component: int = document["largest_component"]
        self.input: dict[str, Any] = document["input"]
        self.caveats: list[str] = document["caveats"]
        self.questions: list[str] = [with_keywords(text) for text in document["questions"]]
        """What a run on this graph would ask, each with the keywords that settle it."""
        self._text = with_keywords(self._text)


class Result(Report):
    """The outcome of `solve`, `leaders`, `evaluate` or `outages`, with the fields of the JSON document.

    Nodes are the caller's own objects. `print` shows the summary, and a notebook the report.
    """

    def __init__(
        self, core: _core.Result, nodes: Nodes, run: Mapping[str, Any] | None = None
    ) -> None:
        super().__init__(core)
        document = self.to_dict()
        self.method: str = document["method"]
        self.objective: str = document["objective"]
        self.ranks: int = document["ranks"]
        self.settings: dict[str, Any] = document["settings"]
        self.input: dict[str, Any] = document["input"]
        self.graph: dict[str, int] = document["graph"]
        self.grounded: list[Any] = [nodes.node(label) for label in document["grounded"]]
        self.lambda_initial: float | None = document.get("lambda_initial")
        self.lambda_final: float | None = document.get("lambda_final")
        self.trace_initial = _trace(document, "trace_initial")
        self.trace_final = _trace(document, "trace_final")
        """The objective "trace" has these two, and `lower_bound`, in place of λ and its bounds."""
        self.lower_bound: float | None = document.get("lower_bound")
        self.confirmed_to: float | None = document["confirmed_to"]
        self.caveats: list[str] = document["caveats"]
        self.lambda_lower: float | None = document.get("lambda_lower")
        self.upper_bound: float | None = document.get("upper_bound")
        self.target_reached: bool | None = document["target_reached"]
        self.least_edges: int | None = document["least_edges"]
        self.sampled: bool = document["sampled"]
        self.sampled_sources: int | None = document["sampled_sources"]
        self.guarantee: dict[str, float] | None = document.get("guarantee")
        self.guarantee_note: str | None = document.get("guarantee_note")
        self.added = [_edge(item, nodes) for item in document.get("added", ())]
        self.removed = [_edge(item, nodes) for item in document.get("removed", ())]
        self.lambda_intact: float | None = document.get("lambda_intact")
        worst = document.get("worst_outage")
        self.worst_outage = _outage(worst, nodes) if worst else None
        self.outages = [_outage(item, nodes) for item in document.get("outages", ())]
        self.bridges: int | None = document.get("bridges")
        self.largest_cuts = [_outage(item, nodes) for item in document.get("largest_cuts", ())]
        self.proven: bool | None = document.get("proven")
        self.leaders = [_leader(item, nodes) for item in document.get("leaders", ())]
        self.frontier = [_frontier_point(item, nodes) for item in document.get("frontier", ())]
        self.node_names: dict[Any, str] = {
            nodes.node(label): name for label, name in document.get("node_names", {}).items()
        }
        self.cost: float | None = document.get("cost")
        self.cancelled: bool = document["cancelled"]
        self.unsolved_edges: int = document["unsolved_edges"]
        self.iterations: int = document["iterations"]
        self.core_nodes: int = document["core_nodes"]
        self.imbalance: float = document["imbalance"]
        self.resumed_edges: int = document["resumed_edges"]
        self.seconds: dict[str, float] = document["seconds"]
        self.peak_memory_mib: dict[str, float] = document["peak_memory_mib"]
        self.eigenvector: dict[Any, float] | None = None
        """With `eigenvector=True`: each follower's entry in the final one, which has norm 1."""
        self.trial: int = run["trial"] if run else 1
        self.curve = [
            Point(point["k"], point.get("lambda"), point.get("cost"), _trace(point))
            for point in (run["curve"] if run else ())
        ]
        """In a Comparison: λ against k."""
        self._field = "lambda" if self.trace_final is None else "trace"
        self._has_leaders = "leaders" in document

    def to_dataframe(self) -> pandas.DataFrame:
        """A row for each leader or new edge, in order, with λ or the trace after it.

        Removed edges follow the new ones, and then the column `change` tells them apart. From
        `outages`, it has a row for each of the worst.
        """
        if self.bridges is not None:
            columns = ["source", "target", "weight", "lambda", "cut_off"]
            return _frame(map(vars, self.outages), columns)
        columns = ["node"] if self._has_leaders else ["source", "target", "weight"]
        columns += ["cost"] if self.cost is not None else []
        columns += [self._field, "iterations", "seconds"] + (["change"] if self.removed else [])
        rows = [{**vars(step), "change": "added"} for step in (*self.leaders, *self.added)]
        rows += [{**vars(edge), "change": "removed"} for edge in self.removed]
        columns += [name for name in _EXTRAS if any(row.get(name) is not None for row in rows)]
        return _frame(rows, columns)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the frontier, the worst outages, or else the value after each move.

        It needs matplotlib, and makes a new figure unless it is given axes. It returns the axes.
        """
        return _plots.plot_result(self.to_dict(), ax)


class Comparison(Report):
    """The outcome of `compare`: a Result for each trial and method, each with its `curve`."""

    def __init__(self, core: _core.Comparison, nodes: Nodes) -> None:
        super().__init__(core)
        document = self.to_dict()
        self.results = [
            Result(core.result(index), nodes, run) for index, run in enumerate(document["results"])
        ]
        self.left_out: list[dict[str, str]] = document["left_out"]
        self.cancelled: bool = document["cancelled"]
        self.caveats: list[str] = document["caveats"]
        self._summary = core.summary(b"")

    def summary(self) -> pandas.DataFrame:
        """The table of the command's --summary: a row for each method, the best first."""
        import pandas

        return pandas.read_csv(io.StringIO(self._summary), float_precision="round_trip")

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws each method's curve in each trial, as `Result.plot` does for one."""
        return _plots.plot_comparison(self.to_dict(), ax)

    def to_dataframe(self) -> pandas.DataFrame:
        """The rows of the command's --csv: each point of each curve, from k = 0."""
        rows = [
            {"method": result.method, "trial": result.trial, **vars(point)}
            for result in self.results
            for point in (Point(0, result.lambda_initial, 0, result.trace_initial), *result.curve)
        ]
        has_costs = any(result.cost is not None for result in self.results)
        field = self.results[0]._field if self.results else "lambda"
        return _frame(rows, ["method", "trial", "k", field] + (["cost"] if has_costs else []))
