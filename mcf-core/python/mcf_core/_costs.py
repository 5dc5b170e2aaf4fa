"""The forms in which costs between rows and columns are given."""

import copy
import math
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple, Protocol, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import UNLIMITED, Array, Indices, as_floats, is_float, numeric, packed, refuse
from ._labels import labels, require_alike

Metric: TypeAlias = Literal["euclidean", "sqeuclidean", "cityblock", "great-circle"]

# The mean radius of the Earth, in metres.
_RADIUS = 6_371_008.8
# The most pairs of points that are written out as a matrix, when rounding would blur their costs.
SMALL_MATRIX = 1 << 22
_BAD_COST = "give a finite cost, or infinity for a pair that cannot be used"


class Sparse(Protocol):
    """A SciPy sparse array or matrix."""

    def tocsr(self, copy: bool = ...) -> Any: ...


class Points:
    """Costs that are the distances between two sets of points. No matrix is ever stored.

    Args:
        rows: A point for each row, in an array of shape (n, d), or (n,) on a line.
        columns: A point for each column.
        metric: "euclidean", "sqeuclidean" or "cityblock", as in SciPy's `cdist`; or "great-circle", in metres on the
            Earth, between pairs of latitude and longitude in degrees.
    """

    def __init__(self, rows: ArrayLike, columns: ArrayLike, metric: Metric = "euclidean") -> None:
        if metric not in get_args(Metric):
            raise ValueError(f"metric is {metric!r}; give one of {get_args(Metric)}")
        sides = [_coordinates(rows, "rows", metric), _coordinates(columns, "columns", metric)]
        if sides[0].shape[1] != sides[1].shape[1]:
            raise ValueError(f"the rows have {sides[0].shape[1]} coordinates and the columns {sides[1].shape[1]}")
        require_alike(rows=labels(rows, "columns"), columns=labels(columns, "columns"))
        self._metric, self._labels = metric, (labels(rows), labels(columns))
        self._place(sides)

    def _place(self, sides: list[Array]) -> None:
        """Sets the points as given, for true costs, and as the crate takes them."""
        metric, self._given = self._metric, [side.copy() for side in sides]
        if metric == "great-circle":
            self._sides, self._stretch, self._longest = [_unit_vectors(side) for side in sides], _RADIUS, math.pi
            self._given = self._sides
            return
        # The points are moved into the unit box, so that neither their origin nor their unit matters.
        used = [side for side in sides if len(side)] or [np.zeros((1, sides[0].shape[1]))]
        low = np.min([side.min(axis=0) for side in used], axis=0)
        with np.errstate(over="ignore"):
            spans = np.max([side.max(axis=0) for side in used], axis=0) - low
        if spans.any() and not 1e-100 < spans.max() < 1e100:
            raise ValueError(f"the points span {spans.max()}; use a unit in which that is from 1e-100 to 1e100")
        size = power_of_two_above(spans.max())
        self._sides, spans = [packed((side - low) / size) for side in sides], spans / size
        self._stretch = size**2 if metric == "sqeuclidean" else size
        lengths = {"cityblock": spans.sum(), "sqeuclidean": spans @ spans, "euclidean": math.hypot(*spans)}
        self._longest = max(float(lengths[metric]), 0.25)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return len(self._sides[0]), len(self._sides[1])

    def __repr__(self) -> str:
        return f"<Points of shape {self.shape}, {self._metric}>"

    def _highest(self) -> float:
        """No cost is higher."""
        return self._longest * self._stretch

    def _costs(self, rows: Indices, columns: Indices) -> Array:
        """The unrounded costs of these pairs. The two arrays are broadcast together."""
        axes = zip(self._given[0].T, self._given[1].T, strict=True)
        steps = (ours[rows] - theirs[columns] for ours, theirs in axes)
        total = np.asarray(sum(np.abs(step) if self._metric == "cityblock" else step * step for step in steps))
        if self._metric == "great-circle":
            return np.asarray(2 * _RADIUS * np.arcsin(np.minimum(np.sqrt(total) / 2, 1)))
        return np.sqrt(total) if self._metric == "euclidean" else total

    def _matrix(self) -> Array:
        return packed(self._costs(np.arange(self.shape[0])[:, None], np.arange(self.shape[1])))

    def _contracted(self, cost: float) -> "Points":
        """The points with each empty stretch of an axis cut to the length of a trip of this cost. No cost rises."""
        if self._metric == "great-circle":
            return self
        longest, points = math.sqrt(cost) if self._metric == "sqeuclidean" else cost, np.vstack(self._given)
        for axis in points.T:
            order = np.argsort(axis)
            along = axis[order]
            is_first = np.diff(along, prepend=-np.inf) > longest
            firsts, stretch = along[is_first], np.cumsum(is_first) - 1
            lengths = along[np.roll(is_first, -1)] - firsts + longest
            axis[order] = along - firsts[stretch] + (np.cumsum(lengths) - lengths)[stretch]
        closer = copy.copy(self)
        closer._place(np.split(points, [self.shape[0]]))
        return closer

    def _transposed(self) -> "Points":
        turned = copy.copy(self)
        turned._sides, turned._given, turned._labels = self._sides[::-1], self._given[::-1], self._labels[::-1]
        return turned

    def _counted(self, unit: float) -> tuple[Array, Array, str, float]:
        """The native form, whose costs count this unit."""
        return self._sides[0], self._sides[1], self._metric, self._stretch / unit


def _coordinates(points: ArrayLike, name: str, metric: Metric) -> Array:
    array = as_floats(numeric(points, name))
    array = array[:, None] if array.ndim == 1 else array
    if array.ndim != 2 or array.shape[1] == 0:
        raise ValueError(f"{name} has the shape {array.shape}; give a list of points, each with its coordinates")
    refuse(~np.isfinite(array), array, name, "give finite coordinates")
    if metric == "great-circle":
        if array.shape[1] != 2:
            raise ValueError(f"{name} has the shape {array.shape}; give pairs of latitude and longitude")
        refuse(np.abs(array) > [90, np.inf], array, name, "give the latitude first, from -90 to 90 degrees")
    return array


def _unit_vectors(degrees: Array) -> Array:
    latitude, longitude = np.radians(degrees).T
    across = np.cos(latitude)
    return packed(np.column_stack([across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)]))


def power_of_two_above(value: float) -> float:
    """Dividing by it rounds nothing. For zero it is 1."""
    return math.ldexp(1.0, min(math.frexp(value)[1], 1023))


def finest_unit(highest: float, columns: int, bits: int) -> float:
    """A unit in which the highest cost has so many bits, or as many as the crate takes for so many columns."""
    return max(power_of_two_above(highest) / 2 ** min(bits, 57 - (columns + 2).bit_length()), math.ulp(0))


def typical_cost(used: Array) -> float:
    """The size of the costs in use, or of their differences if that is less. A few huge ones do not count."""
    sizes = np.abs(used[used != 0])
    if not len(sizes):
        return 0.0
    distinct = np.unique(used)
    # Costs that differ only in their last bits are equal ones, summed in another order.
    spread = distinct[len(distinct) // 2] - distinct[len(distinct) // 4]
    size = np.quantile(sizes, 0.25, method="lower")
    return float(min(size, spread) if spread > size * 2.0**-45 else size)


class Stack:
    """The dense cost matrices of many small problems, which are solved on all cores.

    Args:
        matrices: An array of shape (k, n, m), or any matrices, whose shapes may differ.
    """

    def __init__(self, matrices: Iterable[ArrayLike]) -> None:
        self._labels: list[tuple[Any, Any]] = []
        if isinstance(matrices, np.ndarray) and matrices.ndim == 3:
            self._shapes = np.tile(np.array(matrices.shape[1:], np.int64), (len(matrices), 1))
            self._costs = packed(numeric(matrices, "costs")).reshape(-1)
            return
        matrices = list(matrices)
        if any(hasattr(costs, "columns") for costs in matrices):
            self._labels = [labels_of(costs) for costs in matrices]
        each = [matrix(costs, f"costs[{at}]") for at, costs in enumerate(matrices)]
        self._shapes = np.array([costs.shape for costs in each], np.int64).reshape(-1, 2)
        self._costs = end_to_end(each)

    def __len__(self) -> int:
        return len(self._shapes)

    def __repr__(self) -> str:
        return f"<Stack of {len(self)} matrices>"


def end_to_end(arrays: list[Array]) -> Array:
    return np.concatenate([np.zeros(0, np.int64), *(array for array in arrays if array.size)], axis=None)


class Pairs(NamedTuple):
    """The usable pairs of a sparse matrix."""

    shape: tuple[int, int]
    rows: Indices
    columns: Indices
    costs: Array


Costs: TypeAlias = ArrayLike | Sparse | Points


def matrix(costs: object, name: str = "costs") -> Array:
    """An aligned matrix in row-major or column-major order."""
    array = numeric(costs, name)
    if array.ndim != 2:
        raise ValueError(f"{name} has the shape {array.shape}; give a matrix")
    return array if array.flags.f_contiguous and array.flags.aligned else packed(array)


def labels_of(costs: object) -> tuple[Any, Any]:
    """pandas' labels of the rows and of the columns, where there are any."""
    return costs._labels if isinstance(costs, Points) else (labels(costs), labels(costs, "columns"))


def read_costs(costs: Costs | Stack, *, negated: bool = False) -> Array | Pairs | Points | Stack:
    if isinstance(costs, Points):
        if negated:
            raise ValueError("distances cannot be maximised; give them as a matrix")
        return costs
    if hasattr(costs, "tocsr"):
        return _pairs(costs, negated)
    if not isinstance(costs, Stack):
        array = numeric(costs, "costs")
        if array.ndim != 3:
            return matrix(_negative(array) if negated else array)
        costs = Stack(array)
    if negated:
        original, costs = costs, Stack([])
        costs._shapes, costs._costs = original._shapes, _negative(original._costs)
        costs._labels = original._labels
    return costs


def _pairs(sparse: Any, negated: bool) -> Pairs:
    if len(sparse.shape) != 2:
        raise ValueError(f"costs has the shape {sparse.shape}; give a matrix")
    # As everywhere in SciPy, a pair that is stored twice has the sum.
    listed = sparse.tocsr()
    if not listed.has_canonical_format:
        listed = listed.copy()
        listed.sum_duplicates()
    listed = listed.tocoo()
    rows, columns, costs = (packed(numeric(part, "costs")) for part in (listed.row, listed.col, listed.data))
    costs = _negative(costs) if negated else costs
    if is_float(costs) and not np.isfinite(costs).all():
        for at in np.flatnonzero(~(costs > -np.inf))[:1]:
            raise ValueError(f"costs[{rows[at]}, {columns[at]}] is {listed.data[at]}; {_BAD_COST}")
        rows, columns, costs = (part[costs < np.inf] for part in (rows, columns, costs))
    return Pairs(sparse.shape, rows, columns, costs)


def _negative(costs: Array) -> Array:
    if not is_float(costs) and costs.min(initial=0) < -UNLIMITED:
        raise OverflowError("costs holds -2**63, which cannot be negated; use a larger unit, or floats")
    return np.asarray(-costs)


def refuse_bad_costs(costs: Array) -> None:
    refuse(~(costs > -np.inf), costs, "costs", _BAD_COST)
