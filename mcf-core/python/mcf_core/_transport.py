"""Assignment and transport."""

from collections.abc import Sequence
from typing import TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import UNLIMITED, Array, Indices, as_floats, is_float, numeric, packed, refuse, vector
from ._costs import Costs, Pairs, Points, Stack, end_to_end, finest_unit, power_of_two_above, read_costs
from ._errors import Stopped
from ._network import most_flow
from ._results import Shipping, Shippings, starts_of

Limits: TypeAlias = tuple[float | None, int | None]

# The digits kept of a distance, and of the sum of float amounts.
_COST_BITS, _AMOUNT_BITS = 40, 60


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
    demands: ArrayLike | Sequence[ArrayLike],
    costs: Stack,
    *,
    maximize: bool = False,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Shippings: ...
@overload
def ship(
    supplies: ArrayLike,
    demands: ArrayLike,
    costs: Costs,
    *,
    maximize: bool = False,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Shipping: ...
def ship(
    supplies: ArrayLike | Sequence[ArrayLike],
    demands: ArrayLike | Sequence[ArrayLike],
    costs: Costs | Stack,
    *,
    maximize: bool = False,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Shipping | Shippings:
    """Ships as much of the supplies as the demands and the usable pairs allow, at least cost.

    The totals need not balance. A matrix's costs are exact, floats too; distances are rounded to about 12 digits.

    Args:
        supplies: What each row has, or one number for all. For a stack: that for all problems, or a list for each.
        demands: The most that each column takes, in the same way.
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
    amounts = _in_one_type(vector(supplies, "supplies", form.shape[0]), vector(demands, "demands", form.shape[1]))
    if isinstance(form, Points):
        best = _ship_points(*amounts, form, limits)
    elif isinstance(form, Pairs):
        best = _ship_pairs(*amounts, form, limits)
    else:
        best = Shipping(*_native.ship(*amounts, form, limits))
    if maximize:
        best.cost = 0 - best.cost
    return best


def _in_one_type(supplies: Array, demands: Array) -> tuple[Array, Array]:
    return (as_floats(supplies), as_floats(demands)) if is_float(supplies) or is_float(demands) else (supplies, demands)


def _of_gains(fields: tuple[Indices, Indices, Array, float, float, Array]) -> Shipping:
    """From the answer for the negated costs."""
    rows, columns, amounts, cost, placed, prices = fields
    return Shipping(rows, columns, amounts, 0 - cost, placed, prices)


def refuse_bad_amounts(amounts: Array, name: str) -> None:
    refuse(~((amounts >= 0) & (amounts < np.inf)), amounts, name, "give a finite amount of zero or more")


def _ship_stack(supplies: object, demands: object, stack: Stack, limits: Limits) -> Shippings:
    heights, widths = stack._shapes.T
    amounts = _in_one_type(_stacked(supplies, "supplies", heights), _stacked(demands, "demands", widths))
    fields = _native.ship_stack(stack._shapes, *amounts, stack._costs, limits)
    return Shippings(*fields[:6], starts_of(fields[6]), starts_of(widths))


def _stacked(amounts: object, name: str, lengths: Indices) -> Array:
    """One side's amounts for every problem, end to end."""
    if isinstance(amounts, list | tuple) and any(np.ndim(each) for each in amounts):
        if len(amounts) != len(lengths):
            raise ValueError(f"{name} has {len(amounts)} lists for a stack of {len(lengths)}")
        return end_to_end([vector(each, f"{name}[{at}]", lengths[at]) for at, each in enumerate(amounts)])
    array = numeric(amounts, name)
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
    """The crate counts both amounts and distances in whole units here."""
    supplies, demands = _cut_to_what_can_ship(supplies, demands)
    counts = [supplies, demands]
    grain: float = 1
    if is_float(supplies):
        grain = max(power_of_two_above(supplies.sum() + demands.sum()) / 2**_AMOUNT_BITS, 5e-324)
        counts = [np.rint(side / grain) for side in counts]
    unit = finest_unit(points._highest(), len(demands), _COST_BITS)
    rows, columns, amounts, cost, prices = _native.transport(
        counts[0].astype(np.uint64), counts[1].astype(np.uint64), points._counted(unit), limits
    )
    rows, columns, amounts = _without_dust(rows, columns, amounts * grain, supplies, demands)
    # Every pair is usable, so a shortage makes all columns short, and only the differences of their prices matter.
    prices = (prices - prices.min()) * unit if len(prices) else np.zeros(0)
    return Shipping(rows, columns, amounts, cost * unit * grain, amounts.sum().item(), prices)


def _without_dust(
    rows: Indices, columns: Indices, amounts: Array, supplies: Array, demands: Array
) -> tuple[Indices, Indices, Array]:
    """Float amounts such as thirds do not add up exactly, and what they are off by is not a shipment."""
    if not is_float(amounts):
        return rows, columns, amounts
    ends = np.minimum(supplies[rows], demands[columns])
    is_real = amounts > np.minimum(ends * 2.0**-20, amounts.sum() * 2.0**-45)
    return rows[is_real], columns[is_real], np.minimum(amounts, ends)[is_real]
