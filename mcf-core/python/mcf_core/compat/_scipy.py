"""The stand-in for SciPy's assignment."""

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Indices
from .._native import pair_small
from .._transport import assign


def linear_sum_assignment(cost_matrix: ArrayLike, maximize: bool = False) -> tuple[Indices, Indices]:
    """As `scipy.optimize.linear_sum_assignment`: the rows, in order, and the columns of a best full assignment.

    Raises:
        ValueError: The input is no matrix, or holds NaN or an infinite gain, or has no full assignment.
        TypeError: Its entries are not real numbers.
    """
    if pairs := pair_small(cost_matrix, bool(maximize)):
        return pairs
    costs = np.asarray(cost_matrix)
    if costs.ndim != 2:
        raise ValueError(f"expected a matrix (2-D array), got a {costs.ndim} array")
    if costs.dtype.kind not in "bif":
        costs = costs.astype(np.float64, casting="safe" if isinstance(cost_matrix, np.ndarray) else "unsafe")
    try:
        best = assign(costs, maximize=maximize)
    except ValueError as error:
        if np.isnan(costs).any() or (costs == (np.inf if maximize else -np.inf)).any():
            raise ValueError("matrix contains invalid numeric entries") from error
        raise
    if best.placed < min(costs.shape):
        raise ValueError("cost matrix is infeasible")
    return best.rows, best.columns
