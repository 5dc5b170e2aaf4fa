"""The answers. A number is an exact `int` if the input that it comes from is all integers, and otherwise a `float`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import overload

import numpy as np

from ._arrays import Array, Indices


@dataclass(slots=True, eq=False)
class Solution:
    """An optimal flow, and the potentials that prove it so.

    An arc's reduced cost is `cost + potentials[tail] - potentials[head]`. Every arc with a positive one is at its
    lower bound, and every arc with a negative one at its capacity.

    Attributes:
        cost: The least total cost.
        flows: What each arc carries.
        potentials: One for each node. If an integer is beyond 64 bits, the array holds Python's integers.
        algorithm: The algorithm that finished the solve.
    """

    cost: float
    flows: Array
    potentials: Array
    algorithm: str


@dataclass(slots=True, eq=False)
class MostFlow(Solution):
    """The cheapest of the flows that deliver the most.

    Attributes:
        amount: The total that goes from sources to sinks.
    """

    amount: float


@dataclass(slots=True, eq=False)
class Cycle:
    """A way to change a flow that keeps every supply met: `flows[arcs] += directions * amount`.

    Attributes:
        arcs: The arcs, in order around the cycle.
        directions: For each, 1 if it is to carry more and -1 if less.
        nodes: The node at which each step starts.
        cost: What each unit sent around the cycle adds to the total.
        bottleneck: The most that can be sent, or None if there is no limit.
    """

    arcs: Indices
    directions: Indices
    nodes: Indices
    cost: float
    bottleneck: float | None


@dataclass(slots=True, eq=False)
class Verdict:
    """Whether a feasible flow is optimal, with the proof either way. As a condition, it is true if so.

    Attributes:
        potentials: If it is, potentials as in `Solution`; otherwise None.
        cycle: If it is not, a cycle of negative cost; otherwise None.
    """

    potentials: Array | None
    cycle: Cycle | None

    @property
    def is_optimal(self) -> bool:
        """Whether no flow is cheaper."""
        return self.cycle is None

    def __bool__(self) -> bool:
        return self.is_optimal


@dataclass(slots=True, eq=False)
class Shipping:
    """The most that can be shipped, at the least cost.

    Attributes:
        rows: The row of each positive shipment. They are sorted by row and then by column.
        columns: The column of each.
        amounts: The amount of each; 1 in an assignment.
        cost: The total cost.
        placed: The total amount. Compare it with the supplies to learn whether all was shipped.
        prices: One for each column, and the proof: each row ships only where its cost plus price is least, a column
            with room has the lowest price, which is zero, and no row with supply left has a lower least sum than
            a row that ships.
    """

    rows: Indices
    columns: Indices
    amounts: Array
    cost: float
    placed: float
    prices: Array


@dataclass(eq=False)
class Shippings(Sequence[Shipping]):
    """The answers to a stack: a sequence of `Shipping`, and also their arrays end to end.

    Attributes:
        rows: The rows of every problem's shipments.
        columns: Their columns. For k full assignments of n rows, `columns.reshape(k, n)` has each row's column.
        amounts: Their amounts.
        costs: Each problem's total cost.
        placed: Each problem's total amount.
        prices: The prices of every problem's columns.
        starts: Problem i has the shipments from `starts[i]` up to `starts[i + 1]`.
        price_starts: The same for the prices.
    """

    rows: Indices
    columns: Indices
    amounts: Array
    costs: Array
    placed: Array
    prices: Array
    starts: Indices
    price_starts: Indices

    def __len__(self) -> int:
        return len(self.costs)

    @overload
    def __getitem__(self, index: int) -> Shipping: ...
    @overload
    def __getitem__(self, index: slice) -> list[Shipping]: ...
    def __getitem__(self, index: int | slice) -> Shipping | list[Shipping]:
        at = range(len(self))[index]
        if isinstance(at, range):
            return [self[each] for each in at]
        own, prices = slice(*self.starts[at : at + 2]), self.prices[slice(*self.price_starts[at : at + 2])]
        totals = self.costs.item(at), self.placed.item(at)
        return Shipping(self.rows[own], self.columns[own], self.amounts[own], *totals, prices)


@dataclass(slots=True, eq=False)
class Decision:
    """Shipments that obey the rules of `decide`, and bounds on what any others could achieve.

    Attributes:
        rows: The row of each positive shipment. They are sorted by row and then by column.
        columns: The column of each.
        amounts: The amount of each.
        open_columns: The columns that are open, in increasing order.
        cost: The cost of the shipments.
        total: That plus the opening costs.
        bound: No decision that places at least as much has a lower total.
        placed: The total amount.
        placed_bound: No decision places more.
        open_bound: With `open_fewest`, no decision that chooses fewer columns places as much; otherwise None.
        is_proven: Whether the decision meets all its bounds, and so is optimal. If costs had to be rounded, that
            holds to about seven digits of those in use, and it is false with a coarser unit.
        was_stopped: Whether the time limit cut the search short.
        unit: The search rounded costs to multiples of this. The totals are of the true costs, and the bound allows for
            the rounding.
    """

    rows: Indices
    columns: Indices
    amounts: Array
    open_columns: Indices
    cost: float
    total: float
    bound: float
    placed: int
    placed_bound: int
    open_bound: int | None
    is_proven: bool
    was_stopped: bool
    unit: float


def starts_of(counts: Indices) -> Indices:
    """Where parts of these lengths start when laid end to end, and then where the last ends."""
    return np.concatenate(([0], np.cumsum(counts)), dtype=np.int64)
