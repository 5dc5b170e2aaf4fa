"""Transport with yes-or-no decisions: whole rows, and choosing columns."""

import math
import operator
import time
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import (
    UNLIMITED,
    Array,
    Capacities,
    Indices,
    as_integers,
    integers,
    is_float,
    packed,
    places,
    refuse,
    vector,
)
from ._costs import (
    SMALL_MATRIX,
    Costs,
    Pairs,
    Points,
    Stack,
    finest_unit,
    labels_of,
    power_of_two_above,
    read_costs,
    refuse_bad_costs,
    typical_cost,
)
from ._errors import Stopped
from ._labels import labels, require_alike
from ._results import Decision
from ._transport import Limits, refuse_bad_amounts, time_left

# The digits kept of the highest float cost at first, and of the typical one after that. The search's bounds are sums
# in floats, and could prove no more.
_COST_BITS = 30
# The typical cost in use is resolved if it keeps so many.
_RESOLVED_BITS = 22
# The most that the crate takes in a distance, in any other cost, and in an opening cost.
_POINT_BITS, _ALL_BITS, _OPENING_BITS = 45, 57, 61
# A finer unit leaves room for costs of so many times the highest in use. Higher ones are cut, which keeps bounds true.
_HEADROOM = 4


class Rules(NamedTuple):
    """What the crate's `Discrete` is told."""

    split_over: int | None
    open_at_most: int | None
    open_fewest: bool
    always_open: list[int]
    opening_costs: list[int] | None
    effort: float


def decide(
    supplies: ArrayLike,
    capacities: Capacities,
    costs: Costs,
    *,
    whole_rows: bool = False,
    split_over: int | None = None,
    open_at_most: int | None = None,
    open_fewest: bool = False,
    always_open: ArrayLike = (),
    opening_costs: ArrayLike | None = None,
    unit: float | None = None,
    effort: float = 1.0,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Decision:
    """Ships as `ship` does, but keeps rows whole, or chooses which columns to open, or both.

    These are generalised assignment, facility location and the p-median problem. They are NP-hard, so the search has a
    budget, and the answer has bounds. The best decision places the most, and among those has the least total.

    Args:
        supplies: What each row has, or one number for all. Amounts are whole numbers.
        capacities: The most that each column takes, or one number for all. None or infinity is no limit.
        costs: The cost of a unit, as for `ship`: a dense or sparse matrix, or `Points`.
        whole_rows: Send all of a row to one column, or none of it. A row that fits no column may be split.
        split_over: Like `whole_rows`, but rows with more than this may be split too.
        open_at_most: Open at most so many columns, besides those that are always open.
        open_fewest: Open the fewest columns that place as much as all would.
        always_open: The numbers of the columns that stay open.
        opening_costs: What it costs to open each column; zero or more.
        unit: The search rounds costs to multiples of this. By default whole numbers are exact, and for others the unit
            is refined until the costs in use keep about seven digits or more.
        effort: Multiplies the budget, which counts work and not time, so that results repeat.
        time_limit: In seconds. When it passes, the best decision so far is returned.
        threads: The most to use; one for each core by default. The answer is the same for any number.

    Raises:
        Stopped: The time limit passed before there was any decision.
        MemoryError: The system refuses the memory that the search may need.
    """
    form = read_costs(costs)
    if isinstance(form, Stack):
        raise ValueError("decide takes one problem at a time, and costs is a stack")
    if open_fewest and open_at_most is not None:
        raise ValueError("give open_fewest or open_at_most, and not both")
    rows, columns = form.shape
    require_alike(costs=labels_of(costs)[0], supplies=labels(supplies))
    require_alike(costs=labels_of(costs)[1], capacities=labels(capacities), opening_costs=labels(opening_costs))
    amounts = _amounts(supplies, "supplies", rows), _amounts(capacities, "capacities", columns)
    opening = vector(0 if opening_costs is None else opening_costs, "opening_costs", columns)
    refuse(~((opening >= 0) & (opening < np.inf)), opening, "opening_costs", "give a finite cost of zero or more")

    if unit is not None and not 0 < unit < math.inf:
        raise ValueError(f"unit is {unit}; give a positive number")
    rules = Rules(
        _count(UNLIMITED if split_over is None and whole_rows else split_over, "split_over"),
        _count(open_at_most, "open_at_most"),
        bool(open_fewest),
        places(always_open, "always_open", columns, "columns").tolist(),
        None if opening_costs is None else [],
        effort,
    )
    search, limits = _Search(amounts, form, opening, rules), (time_limit, threads)
    return search.refining(limits) if unit is None else search.at(unit, form, limits)[0]


@dataclass
class _Search:
    """The crate searches on whole numbers of a unit. This measures what it finds in the true costs."""

    amounts: tuple[Array, Array]
    form: Array | Pairs | Points
    opening: Array
    rules: Rules

    def refining(self, limits: Limits) -> Decision:
        """A huge cost that stands for "never", or a far point, sets a first unit that blurs the costs in use."""
        started, form, columns = time.monotonic(), self.form, len(self.opening)
        best, typical = self.at(_first_unit(form, self.opening), form, limits)
        while typical and not best.was_stopped:
            used = np.abs(_costs_of(self.form, best.rows, best.columns)).max(initial=0) * _HEADROOM
            if (
                isinstance(form, Points)
                and finest_unit(form._highest(), columns, _POINT_BITS) > typical / 2**_RESOLVED_BITS
            ):
                form = form._matrix() if math.prod(form.shape) <= SMALL_MATRIX else form._contracted(used)
            if isinstance(form, Points):
                finest = finest_unit(form._highest(), columns, _POINT_BITS)
            else:
                finest = finest_unit(max(used, -_values(form).min(initial=0), typical), columns, _ALL_BITS)
            opening = float(self.opening[best.open_columns].max(initial=0)) * _HEADROOM
            unit = max(power_of_two_above(max(typical / 2**_COST_BITS, opening / 2**_OPENING_BITS)), finest)
            if unit >= best.unit:
                break
            try:
                found, typical = self.at(unit, form, time_left(limits, started), may_cut=True)
            except Stopped:
                return replace(best, was_stopped=True)
            if self._rank(found) > self._rank(best):
                return replace(best, was_stopped=found.was_stopped)
            best = found
        return best

    def _rank(self, found: Decision) -> tuple[int, int, float]:
        return -found.placed, len(found.open_columns) * self.rules.open_fewest, found.total

    def at(
        self, unit: float, form: Array | Pairs | Points, limits: Limits, *, may_cut: bool = False
    ) -> tuple[Decision, float]:
        """Searches on `form`, whose costs are no higher than the true ones.

        If the unit is too coarse for the costs in use, their typical size comes with the decision, and otherwise 0.
        """
        most = 2.0 ** (_ALL_BITS - (len(self.opening) + 2).bit_length()) if may_cut else math.inf
        opening, opening_error = _counted(self.opening, unit, 2.0**_OPENING_BITS if may_cut else math.inf)
        counted: _native._Costs
        if isinstance(form, Points):
            counted, error = form._counted(unit), unit * form._sides[0].shape[1]
        else:
            counts, error = _counted(_values(form), unit, most)
            counted = (form.rows, form.columns, counts) if isinstance(form, Pairs) else packed(counts)
        rules = self.rules if self.rules.opening_costs is None else self.rules._replace(opening_costs=opening.tolist())
        answer = _native.decide(*self.amounts, counted, rules, limits)
        (rows, columns, sent), opened, (cost, total, bound), (placed, placed_bound) = answer[:4]
        found = Decision(rows, columns, sent, opened, cost, total, bound, placed, placed_bound, *answer[4:], unit)
        if unit == 1 and not isinstance(form, Points) and not is_float(_values(form)) and not is_float(self.opening):
            return found, 0

        used, paid = _costs_of(self.form, rows, columns), self.opening[opened].astype(float)
        found.cost = math.fsum(sent * used)
        found.total = found.cost + math.fsum(paid)
        lowest = 0 if isinstance(self.form, Points) else _values(self.form).min(initial=0)
        doubt = error * placed_bound + opening_error * len(opening)
        found.bound = min(max(bound * unit - doubt, float(lowest) * placed_bound), found.total)
        typical = typical_cost(used) or typical_cost(paid) or -float(lowest)
        is_resolved = not typical or max(error, opening_error) <= typical / 2**_RESOLVED_BITS
        # A cost that was cut may have been used.
        is_as_counted = found.total - total * unit <= doubt + 2.0**-50 * (np.abs(used) @ sent + paid.sum())
        found.is_proven = bool(found.is_proven and is_resolved and is_as_counted)
        return found, 0 if is_resolved else typical


def _values(form: Array | Pairs) -> Array:
    return form.costs if isinstance(form, Pairs) else form


def _costs_of(form: Array | Pairs | Points, rows: Indices, columns: Indices) -> Array:
    if isinstance(form, Points):
        return form._costs(rows, columns)
    if isinstance(form, Pairs):
        # They are in order of row and column.
        at = np.searchsorted(form.rows * form.shape[1] + form.columns, rows * form.shape[1] + columns)
        return form.costs[at].astype(float)
    return form[rows, columns].astype(float)


def _amounts(values: Capacities, name: str, length: int) -> Array:
    is_limit = name == "capacities"
    array = vector(values, name, length, is_limit=is_limit)
    whole = integers(array, name, "give whole numbers, in a smaller unit if need be", is_limit=is_limit)
    refuse_bad_amounts(whole, name)
    return whole.view(np.uint64)


def _count(value: int | None, name: str) -> int | None:
    if value is not None and operator.index(value) < 0:
        raise ValueError(f"{name} is {value}; give zero or more")
    return None if value is None else min(value, UNLIMITED)


def _first_unit(form: Array | Pairs | Points, opening: Array) -> float:
    if isinstance(form, Points):
        highest = form._highest()
    else:
        costs = _values(form)
        if not is_float(costs) and not is_float(opening):
            return 1
        highest = float(np.abs(costs, dtype=float).max(where=np.isfinite(costs), initial=0))
        is_whole = as_integers(costs, is_limit=True) is not None and as_integers(opening) is not None
        if is_whole and finest_unit(max(highest, opening.max(initial=0)), len(opening), _ALL_BITS) <= 1:
            return 1.0
    # An opening cost is paid once and not for each unit, so it may have more digits.
    return finest_unit(max(highest, float(opening.max(initial=0)) / 2**20), len(opening), _COST_BITS)


def _counted(costs: Array, unit: float, most: float) -> tuple[Array, float]:
    """The costs as whole numbers of units, cut to `most`, and the most that any was rounded by.

    The largest integer stands for a pair that cannot be used.
    """
    if not is_float(costs) and unit == 1 and most == math.inf:
        refuse(costs == UNLIMITED, costs, "costs", "give a lower one, or infinity for a pair that cannot be used")
        return costs, 0
    refuse_bad_costs(costs)
    is_usable = np.isfinite(costs)
    with np.errstate(over="ignore", invalid="ignore"):
        exact = np.where(is_usable, np.minimum(costs / unit, most), np.inf)
        counts = np.rint(exact)
        refuse(is_usable & (np.abs(counts) >= 2.0**62), costs, "costs", f"give a larger unit than {unit}")
        error = float(np.abs(counts - exact).max(where=is_usable, initial=0)) * unit
    return integers(counts, "costs", is_limit=True), error
