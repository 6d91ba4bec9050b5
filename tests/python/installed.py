"""Checks an installed package, with NumPy alone. The argument is the folder that must hold it."""

import sys
from pathlib import Path

import groundwire as gw
import numpy as np

folder = Path(sys.argv[1]).resolve()
assert Path(gw.__file__).resolve().is_relative_to(folder), gw.__file__
assert (Path(gw.__file__).parent / "py.typed").exists()

size = 30
result = gw.solve(np.column_stack([np.arange(size), np.arange(size) + 1]), grounded=[0], k=1)
matrix = 2 * np.eye(size) - np.eye(size, k=1) - np.eye(size, k=-1)
matrix[-1, -1] = 1
follower = result.added[0].target - 1
matrix[follower, follower] += 1
assert abs(result.lambda_final / np.linalg.eigvalsh(matrix)[0] - 1) < 1e-5, result
print(f"groundwire {gw.__version__} works from {Path(gw.__file__).parent}")
