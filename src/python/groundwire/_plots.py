"""Draws JSON documents on matplotlib's axes."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Document = Mapping[str, Any]

_SYMBOLS = {"connectivity": "λ₂", "trace": "trace", "worst-outage": "λ after the worst outage"}


def _axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def _as_text(text: str) -> str:
    """Matplotlib would read what stands between dollar signs as a formula."""
    return text.replace("$", r"\$")


def _numbers(items: Iterable[float | None]) -> list[float]:
    """An infinite trace is null in the document, and leaves a gap in the line."""
    return [math.nan if item is None else item for item in items]


def _fields(result: Document) -> tuple[str, str]:
    """The names of the value and of its bound."""
    return ("trace", "lower_bound") if "trace_final" in result else ("lambda", "upper_bound")


def _curve(ax: Axes, result: Document, x: list[float], points: list[Document], **style: Any) -> Any:
    field, _ = _fields(result)
    values = [result[f"{field}_initial"], *(point[field] for point in points)]
    return ax.plot([0, *x], _numbers(values), marker="o", markersize=3, **style)[0]


def _finish(ax: Axes, result: Document, x_label: str) -> Axes:
    ax.set(xlabel=x_label, ylabel=_SYMBOLS.get(result["objective"], "λ"))
    if x_label in ("k", "changes"):
        ax.locator_params(axis="x", integer=True)
    ax.legend()
    return ax


def _plot_outages(result: Document, ax: Axes) -> Axes:
    joint = " → " if result["settings"]["directed"] else " – "
    outages = result["outages"]
    losses = [result["lambda_intact"] - outage["lambda"] for outage in outages]
    names = [_as_text(outage["source"] + joint + outage["target"]) for outage in outages]
    ax.barh(range(len(outages)), losses, tick_label=names or None)
    ax.invert_yaxis()
    ax.set(xlabel="what the outage takes from λ")
    return ax


def _plot_frontier(result: Document, ax: Axes) -> Axes:
    _, bound = _fields(result)
    points = result["frontier"]
    limits = [point["limit"] for point in points]
    _curve(ax, result, limits, points, label=result["method"])
    if any(point[bound] is not None for point in points):
        bounds = _numbers(point[bound] for point in points)
        ax.plot(limits, bounds, "--", color="grey", label="proven " + bound.replace("_", " "))
    return _finish(ax, result, "k" if result["settings"]["budget"] is None else "budget")


def plot_result(result: Document, ax: Axes | None) -> Axes:
    ax = _axes(ax)
    if result["settings"]["title"]:
        ax.set_title(_as_text(result["settings"]["title"]))
    if "outages" in result:
        return _plot_outages(result, ax)
    if result.get("frontier"):
        return _plot_frontier(result, ax)
    steps = [step for name in ("added", "leaders", "removed") for step in result.get(name, ())]
    spent = list(itertools.accumulate(step.get("cost", 1) for step in steps))
    _curve(ax, result, spent, steps, label=result["method"])
    _, bound = _fields(result)
    if result[bound] is not None:
        ax.axhline(result[bound], ls="--", color="grey", label="proven " + bound.replace("_", " "))
    counted = "changes" if "removed" in result else "k"
    return _finish(ax, result, "money spent" if "cost" in result else counted)


def plot_comparison(comparison: Document, ax: Axes | None) -> Axes:
    ax = _axes(ax)
    colours: dict[str, Any] = {}
    for result in comparison["results"]:
        method, points = result["method"], result["curve"]
        style = {"color": colours[method]} if method in colours else {"label": method}
        x = [point.get("cost", point["k"]) for point in points]
        colours[method] = _curve(ax, result, x, points, **style).get_color()
    if not comparison["results"]:
        return ax
    first = comparison["results"][0]
    return _finish(ax, first, "money spent" if "cost" in first else "k")
