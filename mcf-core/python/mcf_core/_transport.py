"""Assignment and transport."""

import time
from collections.abc import Sequence
from typing import TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import (
    UNLIMITED,
    Array,
    Capacities,
    Indices,
    as_floats,
    as_integers,
    balanced,
    is_float,
    numeric,
    packed,
    precision,
    refuse,
    vector,
)
from ._costs import (
    SMALL_MATRIX,
    Costs,
    Pairs,
    Points,
    Stack,
    end_to_end,
    finest_unit,
    labels_of,
    power_of_two_above,
    read_costs,
    typical_cost,
)
from ._errors import Stopped
from ._labels import labels, require_alike
from ._network import most_flow
from ._results import Shipping, Shippings, starts_of

Limits: TypeAlias = tuple[float | None, int | None]

# The digits kept of a distance, and of the sum of float amounts.
_COST_BITS, _AMOUNT_BITS = 40, 60
# The digits that the typical distance in use must keep.
_RESOLVED_BITS = 26
# Beyond this many times the typical cost, a trip is to a far point.
_FAR = 2.0**10


@overload
def assign(
    costs: Stack, *, maximize: bool = False, time_limit: float | None = None, threads: int | None = None
) -> Shippings: ...
@overload
def assign(
    costs: Costs, *, maximize: bool = False, time_limit: float | None = None, threads: int | None = None
) -> Shipping: ...
def assign(
    costs: Costs | Stack, *, maximize: bool = False, time_limit: float | None = None, threads: int | None = None
) -> Shipping | Shippings:
    """Pairs as many rows as possible with columns of their own, at least cost.

    It is `ship` with every amount 1, and has the same arguments and exceptions.
    """
    if time_limit is threads is None and (fields := _native.assign_small(costs, bool(maximize))):
        return _of_gains(fields) if maximize else Shipping(*fields)
    if not maximize and (fields := _native.assign(costs, (time_limit, threads))):
        return Shipping(*fields)
    return ship(1, 1, costs, maximize=maximize, time_limit=time_limit, threads=threads)


@overload
def ship(
    supplies: ArrayLike | Sequence[ArrayLike],
    demands: Capacities | Sequence[Capacities],
    costs: Stack,
    *,
    maximize: bool = False,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Shippings: ...
@overload
def ship(
    supplies: ArrayLike,
    demands: Capacities,
    costs: Costs,
    *,
    maximize: bool = False,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Shipping: ...
def ship(
    supplies: ArrayLike | Sequence[ArrayLike],
    demands: Capacities | Sequence[Capacities],
    costs: Costs | Stack,
    *,
    maximize: bool = False,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Shipping | Shippings:
    """Ships as much of the supplies as the demands and the usable pairs allow, at least cost.

    The totals need not balance. A matrix's costs are exact, floats too; distances keep 8 to 12 digits.

    Args:
        supplies: What each row has, or one number for all. For a stack: that for all problems, or a list for each.
        demands: The most that each column takes, in the same way. None or infinity is no limit.
        costs: The cost of a unit from each row to each column. In a dense matrix, infinity is a pair that cannot be
            used. In a SciPy sparse one, only stored pairs can be used, stored zeros too. `Points` needs no matrix. A
            `Stack`, or an array of three dimensions, gives `Shippings`.
        maximize: Seek the highest total. Minus infinity then marks an unusable pair, and the prices are those of the
            negated costs.
        time_limit: In seconds.
        threads: The most to use; one for each core by default. The answer is the same for any number.

    Raises:
        Stopped: The time limit passed. It carries no flow.
    """
    if time_limit is threads is None and (fields := _native.ship_small(supplies, demands, costs, bool(maximize))):
        return _of_gains(fields) if maximize else Shipping(*fields)
    form, limits = read_costs(costs, negated=maximize), (time_limit, threads)
    if isinstance(form, Stack):
        all_best = _ship_stack(supplies, demands, form, limits)
        if maximize:
            all_best.costs = 0 - all_best.costs
        return all_best
    _require_labels(supplies, demands, labels_of(costs))
    amounts = _in_one_type(
        vector(supplies, "supplies", form.shape[0]), vector(demands, "demands", form.shape[1], is_limit=True)
    )
    amounts = balanced(*amounts, max(precision(supplies), precision(demands)))
    if isinstance(form, Points):
        best = _ship_points(*amounts, form, limits)
    elif isinstance(form, Pairs):
        best = _ship_pairs(*amounts, form, limits)
    else:
        best = Shipping(*_native.ship(*amounts, form, limits))
    if maximize:
        best.cost = 0 - best.cost
    return best


def _require_labels(supplies: object, demands: object, of_costs: tuple[object, object]) -> None:
    if hasattr(supplies, "iloc") or hasattr(demands, "iloc"):
        require_alike(costs=of_costs[0], supplies=labels(supplies))
        require_alike(costs=of_costs[1], demands=labels(demands))


def _in_one_type(supplies: Array, demands: Array) -> tuple[Array, Array]:
    """Infinity alone does not make the amounts floats. It becomes a demand that cannot be filled."""
    if is_float(demands) and not is_float(supplies) and np.isposinf(demands).any():
        whole = as_integers(demands, is_limit=True)
        demands = demands if whole is None else whole
    if not is_float(supplies) and not is_float(demands):
        return supplies, demands
    supplies, demands = as_floats(supplies), as_floats(demands, is_limit=True)
    if (is_unlimited := demands == np.inf).any():
        refuse_bad_amounts(supplies, "supplies")
        demands = np.where(is_unlimited, 2 * supplies.sum() or 1.0, demands)
    return supplies, demands


def time_left(limits: Limits, started: float) -> Limits:
    """For a further solve in a call that began at this `time.monotonic()`."""
    return limits if limits[0] is None else (max(limits[0] - (time.monotonic() - started), 0), limits[1])


def _of_gains(fields: tuple[Indices, Indices, Array, float, float, Array]) -> Shipping:
    """From the answer for the negated costs."""
    rows, columns, amounts, cost, placed, prices = fields
    return Shipping(rows, columns, amounts, 0 - cost, placed, prices)


def refuse_bad_amounts(amounts: Array, name: str) -> None:
    refuse(~((amounts >= 0) & (amounts < np.inf)), amounts, name, "give a finite amount of zero or more")


def _ship_stack(supplies: object, demands: object, stack: Stack, limits: Limits) -> Shippings:
    heights, widths = stack._shapes.T
    for at, of_costs in enumerate(stack._labels):
        own = (each[at] if isinstance(each, list | tuple) and at < len(each) else each for each in (supplies, demands))
        _require_labels(next(own), next(own), of_costs)
    amounts = _in_one_type(_stacked(supplies, "supplies", heights), _stacked(demands, "demands", widths))
    if spacing := max(precision(supplies), precision(demands)):
        sides = (np.split(side, np.cumsum(sizes)[:-1]) for side, sizes in zip(amounts, (heights, widths), strict=True))
        each = [balanced(gives, takes, spacing) for gives, takes in zip(*sides, strict=True)]
        amounts = np.concatenate([pair[0] for pair in each]), np.concatenate([pair[1] for pair in each])
    fields = _native.ship_stack(stack._shapes, *amounts, stack._costs, limits)
    return Shippings(*fields[:6], starts_of(fields[6]), starts_of(widths))


def _stacked(amounts: object, name: str, lengths: Indices) -> Array:
    """One side's amounts for every problem, end to end."""
    is_limit = name == "demands"
    if isinstance(amounts, list | tuple) and any(np.ndim(each) for each in amounts):
        if len(amounts) != len(lengths):
            raise ValueError(f"{name} has {len(amounts)} lists for a stack of {len(lengths)}")
        parts = [vector(each, f"{name}[{at}]", lengths[at], is_limit=is_limit) for at, each in enumerate(amounts)]
        return end_to_end([as_floats(it, is_limit=is_limit) for it in parts] if any(map(is_float, parts)) else parts)
    array = numeric(amounts, name, is_limit=is_limit)
    if array.ndim == 0:
        return np.full(lengths.sum(), array)
    if array.shape[:-1] not in ((), (len(lengths),)) or (lengths != array.shape[-1]).any():
        raise ValueError(f"{name} has the shape {array.shape}, which does not fit the stack's matrices")
    return packed(np.broadcast_to(array, (len(lengths), array.shape[-1]))).reshape(-1)


def _cut_to_what_can_ship(supplies: Array, demands: Array) -> tuple[Array, Array]:
    """A huge amount that stands for no limit must not coarsen the rounding of the others, or overflow their sum."""
    refuse_bad_amounts(supplies, "supplies")
    refuse_bad_amounts(demands, "demands")
    with np.errstate(over="ignore"):
        # Twice the most that can ship, so that a column which is cut still has room.
        most = 2 * float(min(supplies.sum(dtype=float), demands.sum(dtype=float))) or 1.0
    if not most < 1e290:
        raise ValueError("the supplies and demands each add up to more than 1e290; use a larger unit")
    ceiling = most if is_float(supplies) else min(int(most), UNLIMITED)
    return np.minimum(supplies, ceiling), np.minimum(demands, ceiling)


def _ship_pairs(supplies: Array, demands: Array, pairs: Pairs, limits: Limits) -> Shipping:
    """As a general network, which takes float and huge costs exactly."""
    supplies, demands = _cut_to_what_can_ship(supplies, demands)
    first, nodes = len(supplies), np.concatenate([supplies, -demands])
    try:
        best = most_flow(
            pairs.rows, first + pairs.columns, None, pairs.costs, nodes, time_limit=limits[0], threads=limits[1]
        )
    except Stopped as stopped:
        # Its flow would be in an order that the caller has not seen.
        stopped.flows = stopped.cost = None
        stopped.args = ("the time limit passed",)
        raise
    used, prices = np.flatnonzero(best.flows), np.maximum(0 - best.potentials[first:], 0)
    sent = _without_dust(pairs.rows[used], pairs.columns[used], best.flows[used], supplies, demands)
    return Shipping(*sent, best.cost, best.amount, prices)


def _ship_points(supplies: Array, demands: Array, points: Points, limits: Limits) -> Shipping:
    """A far point sets a unit that blurs the other distances, which then need a second solve."""
    started, (supplies, demands) = time.monotonic(), _cut_to_what_can_ship(supplies, demands)
    unit = finest_unit(points._highest(), len(demands), _COST_BITS)
    coarse = _ship_rounded(supplies, demands, points, unit, limits)
    used = points._costs(coarse.rows, coarse.columns)
    coarse.cost, typical = float((coarse.amounts * used).sum()), typical_cost(used)
    # On the globe, the unit is 0.03 mm wherever the points are.
    if not 0 < typical < unit * 2**_RESOLVED_BITS or points._metric == "great-circle":
        return coarse
    if len(supplies) * len(demands) <= SMALL_MATRIX:
        return Shipping(*_native.ship(supplies, demands, points._matrix(), time_left(limits, started)))
    closer = points._contracted(_FAR * typical)
    if closer._highest() > points._highest() / 16:
        return coarse

    # The trips to far points are resolved already, and stay. All others are solved again.
    is_far = closer._costs(coarse.rows, coarse.columns) < used - typical
    far = coarse.rows[is_far], coarse.columns[is_far], coarse.amounts[is_far]
    supplies, demands = supplies.copy(), demands.copy()
    np.subtract.at(supplies, far[0], far[2])
    np.subtract.at(demands, far[1], far[2])
    fine = _ship_points(np.maximum(supplies, 0), np.maximum(demands, 0), closer, time_left(limits, started))
    rows, columns, amounts = map(np.concatenate, zip(far, (fine.rows, fine.columns, fine.amounts), strict=True))
    pairs, at = np.unique(rows * len(demands) + columns, return_inverse=True)
    (rows, columns), summed = np.divmod(pairs, len(demands)), np.zeros(len(pairs), amounts.dtype)
    np.add.at(summed, at, amounts)
    cost = float((summed * points._costs(rows, columns)).sum())
    if cost > coarse.cost * (1 + 2.0**-_COST_BITS):
        return coarse
    return Shipping(rows, columns, summed, cost, coarse.placed, coarse.prices if is_far.any() else fine.prices)


def _ship_rounded(supplies: Array, demands: Array, points: Points, unit: float, limits: Limits) -> Shipping:
    """The crate counts both amounts and distances in whole units here. It wants the larger set as the rows."""
    if len(demands) > 2 * len(supplies) > 0:
        return _turned_back(_ship_rounded(demands, supplies, points._transposed(), unit, limits), demands, points)
    counts = [supplies, demands]
    grain: float = 1
    if is_float(supplies):
        grain = max(power_of_two_above(supplies.sum() + demands.sum()) / 2**_AMOUNT_BITS, 5e-324)
        counts = [np.rint(side / grain) for side in counts]
    rows, columns, amounts, cost, prices = _native.transport(
        counts[0].astype(np.uint64), counts[1].astype(np.uint64), points._counted(unit), limits
    )
    rows, columns, amounts = _without_dust(rows, columns, amounts * grain, supplies, demands)
    # Every pair is usable, so a shortage makes all columns short, and only the differences of their prices matter.
    prices = (prices - prices.min()) * unit if len(prices) else np.zeros(0)
    return Shipping(rows, columns, amounts, cost * unit * grain, amounts.sum().item(), prices)


def _turned_back(turned: Shipping, demands: Array, points: Points) -> Shipping:
    """From the answer with rows and columns swapped, whose prices are the rows'.

    A column's price is how far its least sum lies below the highest. One that gets nothing has room, and so price
    zero; unless it has no demand, and then any price that keeps all rows away will do.
    """
    sums = points._costs(turned.columns, turned.rows) + turned.prices[turned.columns]
    highest = sums.max(initial=0)
    prices = np.where(demands > 0, 0, highest)
    prices[turned.rows] = highest - sums
    order = np.argsort(turned.columns, kind="stable")
    sent = turned.columns[order], turned.rows[order], turned.amounts[order]
    return Shipping(*sent, turned.cost, turned.placed, prices)


def _without_dust(
    rows: Indices, columns: Indices, amounts: Array, supplies: Array, demands: Array
) -> tuple[Indices, Indices, Array]:
    """Float amounts such as thirds do not add up exactly, and what they are off by is not a shipment."""
    if not is_float(amounts):
        return rows, columns, amounts
    ends = np.minimum(supplies[rows], demands[columns])
    is_real = amounts > np.minimum(ends * 2.0**-20, amounts.sum() * 2.0**-45)
    return rows[is_real], columns[is_real], np.minimum(amounts, ends)[is_real]
