"""The stand-ins for POT's exact transport."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array
from .._costs import Sparse
from .._labels import labels, require_alike
from .._results import Shipping
from .._transport import ship

_INFEASIBLE = "Problem infeasible. Check that a and b are in the simplex"
# A shortfall below this share of the mass is rounding.
_ROUNDING = 1e-9
# The most entries of the matrix that are copied at once.
_BLOCK = 1 << 20


def emd(
    a: ArrayLike | None,
    b: ArrayLike | None,
    M: ArrayLike | Sparse,
    numItermax: int = 100000,
    log: bool = False,
    center_dual: bool = True,
    numThreads: int | str = 1,
    check_marginals: bool = True,
    potentials_init: object = None,
) -> Any:
    """As `ot.emd`: the optimal plan between the histograms `a` and `b`, and with `log` also a dictionary.

    An empty histogram is uniform. The dictionary has "cost", the duals "u" and "v", "warning" and "result_code". An
    infeasible problem gives a warning and a plan of zeros. The plan is always optimal, so `numItermax`, `numThreads`
    and `potentials_init` have no effect. Results are NumPy's or SciPy's arrays, with no gradients.

    Raises:
        AssertionError: The shapes do not match, or the sums differ and `check_marginals` is set.
    """
    source, target, costs, dtype = _read(a, b, M, check_marginals)
    solved = _Solved.of(source, target, costs, dtype)
    return (solved.plan(), solved.log(center_dual)) if log else solved.plan()


def emd2(
    a: ArrayLike | None,
    b: ArrayLike | None,
    M: ArrayLike | Sparse,
    processes: int = 1,
    numItermax: int = 100000,
    log: bool = False,
    return_matrix: bool = False,
    center_dual: bool = True,
    numThreads: int | str = 1,
    check_marginals: bool = True,
    potentials_init: object = None,
) -> Any:
    """As `ot.emd2`: the cost of `emd`'s plan, or a list of costs if `b` has a histogram in each column.

    With `log` or `return_matrix`, each cost comes in a list with `emd`'s dictionary, and `return_matrix` adds the plan
    to that as "G". `processes` has no effect.
    """
    source, targets, costs, dtype = _read(a, b, M, check_marginals)
    answers: list[Any] = []
    for target in targets.T if targets.ndim == 2 else [targets]:
        solved = _Solved.of(source, target, costs, dtype)
        if log or return_matrix:
            answers.append(
                [solved.best.cost, solved.log(center_dual) | ({"G": solved.plan()} if return_matrix else {})]
            )
        else:
            answers.append(solved.best.cost)
    return answers if targets.ndim == 2 else answers[0]


def _read(a: Any, b: Any, M: Any, check_marginals: bool) -> tuple[Array, Array, Any, np.dtype[Any]]:
    """The histograms with equal sums, the costs, and the type of the plan."""
    require_alike(M=labels(M), a=labels(a))
    require_alike(M=labels(M, "columns"), b=labels(b))
    costs = M if hasattr(M, "tocsr") else np.asarray(M)
    given = [np.asarray(() if side is None else side) for side in (a, b)]
    # POT reads a list as floats.
    dtypes = [np.dtype(float) if isinstance(raw, list) else side.dtype for raw, side in zip((a, b), given, strict=True)]
    fallback = costs.dtype if costs.dtype.kind == "f" else np.dtype(float)
    dtype = next((dtype for dtype, side in zip(dtypes, given, strict=True) if len(side)), fallback)
    source, target = (
        side.astype(float, copy=False) if len(side) else np.ones(length) / length
        for side, length in zip(given, costs.shape, strict=True)
    )
    if (len(source), len(target)) != costs.shape:
        raise AssertionError("Dimension mismatch, check dimensions of M with a and b")
    mass, masses = source.sum(), target.sum(axis=0)
    if check_marginals and not np.all(np.abs(masses - mass) < 1.5e-6):
        raise AssertionError(f"a and b vector must have the same sum, and have {mass} and {masses}")
    with np.errstate(divide="ignore", invalid="ignore"):
        return source, target * (mass / masses), costs, dtype


@dataclass
class _Solved:
    source: Array
    target: Array
    costs: Any
    dtype: np.dtype[Any]
    best: Shipping
    is_feasible: bool

    @classmethod
    def of(cls, source: Array, target: Array, costs: Any, dtype: np.dtype[Any]) -> "_Solved":
        if (source >= 0).all() and (target >= 0).all():
            best = ship(source, target, costs)
            if best.placed >= source.sum() * (1 - _ROUNDING):
                return cls(source, target, costs, dtype, best, True)
        warnings.warn(_INFEASIBLE, stacklevel=3)
        none = np.zeros(0, np.int64)
        return cls(source, target, costs, dtype, Shipping(none, none, none, 0.0, 0.0, np.zeros(len(target))), False)

    def plan(self) -> Any:
        pairs = self.best.rows, self.best.columns
        if self.dtype.kind != "f":
            warnings.warn(
                "Input histogram consists of integer. The plan is cast to that, and may lose digits.", stacklevel=3
            )
        if not isinstance(self.costs, np.ndarray):
            from scipy.sparse import coo_array

            return coo_array((self.best.amounts.astype(self.dtype), pairs), shape=self.costs.shape)
        plan = np.zeros(self.costs.shape, self.dtype)
        plan[pairs] = self.best.amounts
        return plan

    def log(self, is_centred: bool) -> dict[str, Any]:
        prices = self.best.prices.astype(float)
        u, v = self._least_sums(prices) if self.is_feasible else np.zeros(len(self.source)), 0 - prices
        if is_centred and self.is_feasible:
            shift = (self.target @ v - self.source @ u) / (self.source.sum() + self.target.sum())
            u, v = u + shift, v - shift
        dtype = self.dtype if self.dtype.kind == "f" else float
        duals = {"u": u.astype(dtype), "v": v.astype(dtype)}
        warning = None if self.is_feasible else _INFEASIBLE
        return {"cost": self.best.cost, **duals, "warning": warning, "result_code": int(self.is_feasible)}

    def _least_sums(self, prices: Array) -> Array:
        """Each row's least cost plus price, which is its dual; zero if it can use no pair."""
        least = np.full(len(self.source), np.inf)
        if isinstance(self.costs, np.ndarray):
            rows, columns = self.best.rows, self.best.columns
            least[rows] = self.costs[rows, columns] + prices[columns]
            idle = np.flatnonzero(least == np.inf)
            for block in np.array_split(idle, 1 + len(idle) * len(prices) // _BLOCK):
                least[block] = (self.costs[block] + prices).min(axis=1, initial=np.inf)
        else:
            listed = self.costs.tocsr().tocoo()
            np.minimum.at(least, listed.row, listed.data + prices[listed.col])
        return np.where(least == np.inf, 0, least)
