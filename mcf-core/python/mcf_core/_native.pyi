"""The Rust half. Every array is aligned and contiguous, and of `int64` or `float64` unless said otherwise."""

from typing import Any, Literal, Self, TypeAlias, final

from ._arrays import Array, Indices
from ._discrete import Rules
from ._network import Arcs
from ._results import Cycle

__all__ = ["VERSION", "Network", "assign", "assign_small", "decide", "over_time", "pair_small", "ship", "ship_small", "ship_stack", "transport"]

# The time limit and the number of threads.
_Limits: TypeAlias = tuple[float | None, int | None]
# The fields of `Shipping`.
_Shipping: TypeAlias = tuple[Indices, Indices, Array, Any, Any, Array]
# A matrix; or rows, columns and costs; or two sets of points, a metric and a scale.
_Costs: TypeAlias = Array | tuple[Indices, Indices, Array] | tuple[Array, Array, str, float]

VERSION: str

@final
class Network:
    def __new__(cls, supplies: Array, arcs: Arcs) -> Self: ...
    def size(self) -> tuple[int, int]: ...
    def arrays(self) -> tuple[Array, Indices, Indices, Array, Array, Array]: ...
    def add_nodes(self, supplies: Array) -> None: ...
    def add_arcs(self, arcs: Arcs) -> None: ...
    def set(
        self, field: Literal["supplies", "costs", "capacities", "lower_bounds"], places: Indices, values: Array
    ) -> None: ...
    def solve(
        self, goal: Literal["once", "warm", "most"], algorithm: str, limits: _Limits
    ) -> tuple[Any, Array, Array, Any, Any]: ...
    def check(self, flows: Array) -> tuple[Array | None, Cycle | None]: ...

def assign(costs: object, limits: _Limits) -> _Shipping | None: ...
def ship(supplies: Array, demands: Array, costs: Array, limits: _Limits) -> _Shipping: ...
def ship_stack(
    shapes: Indices, supplies: Array, demands: Array, costs: Array, limits: _Limits
) -> tuple[Indices, Indices, Array, Array, Array, Array, Indices]: ...

# The arcs are tails, heads, rates and times. It gives the fields of `Schedule`.
def over_time(
    supplies: Indices, arcs: list[Indices], deadline: int | None, is_quickest: bool, limits: _Limits
) -> tuple[int, int, int, Indices, Indices, Indices, Indices, Indices, Indices, Indices | None, Array | None]: ...

# These three take anything, and give None for all but small plain arrays that have an answer.
def pair_small(costs: object, maximize: bool) -> tuple[Indices, Indices] | None: ...
def assign_small(costs: object, maximize: bool) -> _Shipping | None: ...
def ship_small(supplies: object, demands: object, costs: object, maximize: bool) -> _Shipping | None: ...

# These two take amounts of `uint64`.
def transport(
    supplies: Array, capacities: Array, costs: _Costs, limits: _Limits
) -> tuple[Indices, Indices, Array, int, Array]: ...
def decide(
    supplies: Array, capacities: Array, costs: _Costs, rules: Rules, limits: _Limits
) -> tuple[list[Array], Indices, list[int], list[int], int | None, bool, bool]: ...
