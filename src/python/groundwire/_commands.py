"""The command's commands, as functions."""

from typing import Any, Unpack

from ._call import Call
from ._files import refuse_overwriting
from ._options import (
    CompareOptions,
    EvaluateOptions,
    InfoOptions,
    LeadersOptions,
    Nodes,
    OutagesOptions,
    Path,
    SolveOptions,
    to_path,
)
from ._results import Comparison, Info, Result


def solve(
    graph: Any,
    grounded: Nodes | None = None,
    k: int | None = None,
    *,
    method: str | None = None,
    **options: Unpack[SolveOptions],
) -> Result:
    """Picks `k` new edges that raise λ, the grounded Laplacian's smallest eigenvalue.

    `graph` is a Network, or what one is made from, and then its keywords apply too. `method` is
    one of `method_names()`; "refine" takes longer than the default "fast" and finds better edges.
    The other keywords are the options of `groundwire solve`, with underscores:

    - grounded nodes: `grounded_file`, `random_grounded`, `grounded_generators`, `seed`,
      `reached_only`, `largest_component`, `all_components`;
    - limits: `budget`, `target`, `sweeps`, `max_per_node`;
    - for a planner: `frontier` (so many smaller limits), `explain`, and the report's `title`;
    - what may be added: `candidates` (nodes, or a dict of their costs), `candidate_edges` (rows of
      source, target, weight and cost), `any_edge`, `edge_weight`, `sources`;
    - `edges` that are part of the graph already, and `coordinates`, a dict of (x, y);
    - the solver: `certify`, `epsilon`, `eigensolver`, `preconditioner`, `condense`, `petsc_prefix`;
    - files to write: `output`, `result`, `report`, `export`, `eigenvector`, `checkpoint`.

    A list may also be a DataFrame or a file's name, whose columns `list_weight` and `cost` name.
    `eigenvector=True` puts it in the result, and
    `keep_drawing=False` leaves the network out of the report. `progress` is called with each
    Progress. If `cancel()` is true, the run ends with the edges it has. `quiet` silences the
    Notice warnings.

    Raises Error. Ctrl-C raises KeyboardInterrupt, whose `result` has the edges so far.
    They also go to the files that were asked for.
    """
    call = Call("solve", SolveOptions, graph, options, grounded=grounded, k=k, method=method)
    return call.run(call.network.solve)


def leaders(
    graph: Any,
    grounded: Nodes | None = None,
    k: int | None = None,
    *,
    method: str | None = None,
    **options: Unpack[LeadersOptions],
) -> Result:
    """Picks `k` more nodes to ground, or with `gain` to pin. `grounded` may be left out.

    The default method is "refine". The keywords are those of `solve`, but for those on new edges.
    """
    call = Call("leaders", LeadersOptions, graph, options, grounded=grounded, k=k, method=method)
    return call.run(call.network.leaders)


def evaluate(
    graph: Any, grounded: Nodes | None = None, **options: Unpack[EvaluateOptions]
) -> Result:
    """Finds λ, and again after adding each of `edges` and then taking out each of `remove`.

    With `gain` the grounded nodes are pinned. The other keywords are those of `solve`, but for the
    ones that steer a choice. For many what-ifs on one graph, a System is faster.
    """
    call = Call("evaluate", EvaluateOptions, graph, options, grounded=grounded)
    return call.run(call.network.evaluate)


def outages(graph: Any, grounded: Nodes | None = None, **options: Unpack[OutagesOptions]) -> Result:
    """Ranks the losses of single circuits by the λ that they leave, after `edges` are added.

    The result's `outages` are the `worst` few (20 by default), and `proven` says whether no other
    can be worse. Bridges, whose loss cuts followers off, are counted in `bridges` and listed in
    `largest_cuts`. `outage_edges` lists the circuits that count, bridges too. The other keywords
    are those of `evaluate`, but for the ones on candidates, bounds and the objective.
    """
    call = Call("outages", OutagesOptions, graph, options, grounded=grounded)
    return call.run(call.network.outages)


def compare(
    graph: Any,
    grounded: Nodes | None = None,
    k: int | None = None,
    **options: Unpack[CompareOptions],
) -> Comparison:
    """Runs several `methods` on the same grounded nodes; by default all that suit the graph.

    `trials` repeats that for so many draws of `random_grounded`. With `leaders=True` the methods
    pick leaders. `csv` is a file for the curves, and `summary` one for the table of the methods.
    The other keywords are those of `solve`.
    """
    return Call("compare", CompareOptions, graph, options, grounded=grounded, k=k).compare()


def info(graph: Any, **options: Unpack[InfoOptions]) -> Info:
    """Counts nodes, edges and components. The keywords are Network's, `result` and `quiet`."""
    return _describe(Call("info", InfoOptions, graph, options))


def convert(
    graph: Any, output: Path, to: str | None = None, **options: Unpack[InfoOptions]
) -> Info:
    """Writes the graph in another format, as `Network.write` does, and returns its `info`."""
    call = Call("info", InfoOptions, graph, options)
    with call.ranks.together():
        path = to_path("output", output)
        refuse_overwriting("output", path, [call.source.path])
    return _describe(call, call.network.write(path, str(to or "")))


def _describe(call: Call, notice: str = "") -> Info:
    core = call.network.info()
    call.files.write(call.network, core)
    found = Info(core)
    call.tell(found, [core.notice(), notice])
    return found
