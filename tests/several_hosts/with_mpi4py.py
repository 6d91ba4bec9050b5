"""Python on three hosts finds what each rank finds alone, however it is given the network."""

import socket

import groundwire as gw
import numpy as np
from mpi4py import MPI

world = MPI.COMM_WORLD
assert len(set(world.allgather(socket.gethostname()))) == 3


def check(result: gw.Result, ranks: int = 3) -> None:
    assert result.ranks == ranks
    assert abs(result.lambda_initial / alone.lambda_initial - 1) < 1e-5
    added = [(str(edge.source), str(edge.target)) for edge in result.added]
    again = gw.evaluate("town.txt", ["0"], edges=added, comm=MPI.COMM_SELF)
    assert len(added) == 2 and abs(result.lambda_final / again.lambda_final - 1) < 1e-5


edges = np.loadtxt("town.txt", dtype=int)
alone = gw.solve("town.txt", ["0"], 2, comm=MPI.COMM_SELF)
result = gw.solve("town.txt", ["0"], 2, comm=world, eigenvector="python.csv")
check(result)
if world.rank == 0:
    assert len(np.loadtxt("python.csv", delimiter=",", skiprows=1)) == edges.max()
check(gw.solve(edges, [0], 2))
check(gw.solve(edges[world.rank :: world.size], [0], 2, distributed=True))
part = world.Split(color=world.rank // 2)
check(gw.solve(edges, [0], 2, comm=part), part.size)

# An error about one host's file is raised on all.
with open("/tmp/own.txt", "w") as own:
    print(0, 1 + world.rank, file=own)
try:
    gw.info("/tmp/own.txt")
except gw.Error as error:
    assert "sees another file" in str(error)
else:
    raise AssertionError("files that differ were read")
