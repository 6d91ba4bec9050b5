"""Algebraic connectivity, and pose graphs."""

from pathlib import Path

import groundwire as gw
import networkx as nx
import pytest


def test_connectivity_is_that_of_networkx() -> None:
    graph = nx.lollipop_graph(6, 9)
    result = gw.solve(graph, k=3, objective="connectivity", method="refine")
    assert result.lambda_initial == pytest.approx(nx.laplacian_spectrum(graph)[1], rel=1e-6)
    graph.add_edges_from((edge.source, edge.target) for edge in result.added)
    assert result.lambda_final == pytest.approx(nx.laplacian_spectrum(graph)[1], rel=1e-6)


def test_a_pose_graph_is_thinned(tmp_path: Path) -> None:
    pairs = [*((pose, pose + 1) for pose in range(9)), (2, 4), (0, 9), (5, 7)]
    lines = [f"EDGE_SE2 {one} {other} 1 0 0 5 0 0 5 0 10\n" for one, other in pairs]
    poses, thinned = tmp_path / "poses.g2o", tmp_path / "thinned.g2o"
    poses.write_text("".join(lines))
    gw.solve(
        poses, target=3, objective="connectivity", loop_closures=True, output=thinned, quiet=True
    )
    assert thinned.read_text() == "".join([*lines[:9], lines[10]])
    with pytest.raises(gw.Error, match="loop_closures"):
        gw.solve(poses, k=1, objective="connectivity", output=thinned)
