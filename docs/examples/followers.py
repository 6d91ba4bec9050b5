"""Simulates a grid's followers after a step at the grounded node, before and after three new edges.

python3 followers.py followers.png
"""

import sys

import groundwire as gw
import networkx as nx
import numpy as np
from matplotlib import pyplot
from scipy.sparse.linalg import expm_multiply

grid = nx.grid_2d_graph(6, 9)
grounded = [(0, 0)]
result = gw.solve(grid, grounded, k=3, method="refine")
times = np.linspace(0, 100, 101)
figure, (gains, errors) = pyplot.subplots(1, 2, figsize=(10, 4), layout="constrained")
result.plot(gains)

for name, edges in {"before": [], "after": result.added}.items():
    with gw.System(grid, grounded, edges=edges) as system:
        matrix, followers = system.matrix()
        rate = system.eigenvalue()
    # Each follower starts at a distance of 1 from the grounded node's state, and de/dt = -Ae.
    states = expm_multiply(-matrix, np.ones(len(followers)), start=0, stop=100, num=len(times))
    left = np.linalg.norm(states, axis=1) / np.linalg.norm(states[0])
    errors.semilogy(times, left, label=name)
    print(f"{name}: {left[-1]:.2e} of the error is left, and λ allows {np.exp(-100 * rate):.2e}")

errors.set(xlabel="time", ylabel="the followers' error")
errors.legend()
figure.savefig(sys.argv[1])
