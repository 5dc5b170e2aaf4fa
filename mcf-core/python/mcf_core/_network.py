"""Min-cost flow in any network."""

from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import (
    Array,
    Capacities,
    Indices,
    as_floats,
    as_integers,
    balanced,
    integers,
    is_float,
    numeric,
    places,
    precision,
    refuse,
    vector,
)
from ._errors import Infeasible
from ._labels import labels, require_alike, require_in_order
from ._results import MostFlow, Solution, Verdict

Algorithm: TypeAlias = Literal["auto", "simplex", "cost-scaling", "shortest-paths", "cycle-cancelling"]


class Arcs(NamedTuple):
    """Arrays of one length, whose ends are nodes of the network."""

    tails: Indices
    heads: Indices
    capacities: Array
    costs: Array
    lower_bounds: Array | None


def _arcs(
    nodes: int,
    tails: ArrayLike,
    heads: ArrayLike,
    capacities: Capacities,
    costs: ArrayLike,
    lower: ArrayLike | None,
    *,
    may_be_one: bool = False,
) -> Arcs:
    columns = {"tails": tails, "heads": heads, "capacities": capacities, "costs": costs, "lower_bounds": lower}
    require_alike(**{name: labels(values) for name, values in columns.items()})
    checked = places(np.atleast_1d(tails) if may_be_one else tails, "tails", nodes, "nodes")
    count = len(checked)
    return Arcs(
        checked,
        places(heads, "heads", nodes, "nodes", count),
        _bounds(capacities, "capacities", count),
        vector(costs, "costs", count),
        None if lower is None else _bounds(lower, "lower_bounds", count),
    )


def _bounds(values: Capacities, name: str, count: int) -> Array:
    is_limit = name == "capacities"
    array = vector(values, name, count, is_limit=is_limit)
    if is_float(array) and is_limit:
        refuse(~(array > -np.inf), array, name, "give a finite number, or infinity for no limit")
    elif is_float(array):
        refuse(~np.isfinite(array), array, name, "give a finite number")
    return array


def _in_one_type(supplies: Array, arcs: Arcs, in_floats: bool) -> tuple[Array, Arcs]:
    """Amounts are integers if the supplies are, and every bound is whole: infinity alone does not make them floats."""
    lower = arcs.lower_bounds
    if not in_floats and not is_float(supplies):
        capacities = as_integers(arcs.capacities, is_limit=True)
        whole_lower = None if lower is None else as_integers(lower)
        if capacities is not None and (lower is None or whole_lower is not None):
            return supplies, arcs._replace(capacities=capacities, lower_bounds=whole_lower)
    capacities, lower = as_floats(arcs.capacities, is_limit=True), None if lower is None else as_floats(lower)
    return as_floats(supplies), arcs._replace(capacities=capacities, lower_bounds=lower)


def _read_network(
    tails: ArrayLike,
    heads: ArrayLike,
    capacities: Capacities,
    costs: ArrayLike,
    supplies: ArrayLike,
    lower_bounds: ArrayLike | None = None,
    *,
    in_floats: bool = False,
) -> tuple[Array, Arcs]:
    """What a native network is made from."""
    require_in_order("supplies", labels(supplies))
    given = vector(supplies, "supplies")
    if spacing := precision(supplies):
        gives, takes = balanced(np.maximum(given, 0), np.maximum(-given, 0), spacing)
        given = gives - takes
    return _in_one_type(given, _arcs(len(given), tails, heads, capacities, costs, lower_bounds), in_floats)


def _solved(
    network: _native.Network, goal: Literal["once", "warm"], algorithm: str, limits: "_native._Limits", spacing: float
) -> Solution:
    """With narrow floats, a part of the network may be out of balance by their rounding, although the whole is not."""
    try:
        return Solution(*network.solve(goal, algorithm, limits)[:4])
    except Infeasible as cut:
        if not spacing or as_integers(supplies := network.arrays()[0]) is not None:
            raise
        larger = max(supplies[supplies > 0].sum(), -supplies[supplies < 0].sum())
        allowed = 4 * spacing * larger
        if cut.amount > allowed or larger - (most := network.solve("most", algorithm, limits))[4] > allowed:
            raise
        return Solution(*most[:4])


def solve(
    tails: ArrayLike,
    heads: ArrayLike,
    capacities: Capacities,
    costs: ArrayLike,
    supplies: ArrayLike,
    *,
    lower_bounds: ArrayLike | None = None,
    algorithm: Algorithm = "auto",
    time_limit: float | None = None,
    threads: int | None = None,
) -> Solution:
    """Finds a flow of least cost.

    Parallel arcs, self-loops and negative costs and bounds are all allowed. Integers are solved exactly, and so are
    float costs. Flows are integers if the supplies are and every bound is whole.

    Args:
        tails: The node that each arc leaves. Nodes are numbered from 0.
        heads: The node that each arc enters.
        capacities: The most that each arc may carry. None, infinity and `UNLIMITED` mean no limit.
        costs: The cost of a unit on each arc. Here and for the bounds, one value may stand for all arcs.
        supplies: Each node's outflow minus its inflow: positive for a source, and negative for a sink.
        lower_bounds: The least that each arc must carry; zero by default.
        algorithm: All give the same cost. "auto" chooses from the network's shape and from counts of work.
        time_limit: In seconds.
        threads: The most to use; one for each core by default. The answer is the same for any number.

    Raises:
        Infeasible: No flow meets the supplies and bounds. It carries the cut that proves so.
        Unbounded: The cost falls without limit. It carries the cycle.
        Stopped: The time limit passed. It carries the best feasible flow, if there is one yet.
    """
    network = _native.Network(*_read_network(tails, heads, capacities, costs, supplies, lower_bounds))
    return _solved(network, "once", algorithm, (time_limit, threads), precision(supplies))


def most_flow(
    tails: ArrayLike,
    heads: ArrayLike,
    capacities: Capacities,
    costs: ArrayLike,
    supplies: ArrayLike,
    *,
    lower_bounds: ArrayLike | None = None,
    algorithm: Algorithm = "auto",
    time_limit: float | None = None,
    threads: int | None = None,
) -> MostFlow:
    """Delivers as much as fits, at least cost.

    Each supply or demand is the most that its node gives or takes, so they need not balance, and only bounds can make
    the problem infeasible. Arguments and exceptions are otherwise those of `solve`.
    """
    network = _native.Network(*_read_network(tails, heads, capacities, costs, supplies, lower_bounds))
    return MostFlow(*network.solve("most", algorithm, (time_limit, threads)))


def check(
    tails: ArrayLike,
    heads: ArrayLike,
    capacities: Capacities,
    costs: ArrayLike,
    supplies: ArrayLike,
    *,
    flows: ArrayLike,
    lower_bounds: ArrayLike | None = None,
) -> Verdict:
    """Finds the potentials that prove a flow optimal, or a cycle that makes it cheaper.

    The network is given as to `solve`, and `flows` has what each arc carries, from any solver.

    Raises:
        ValueError: The flow is not feasible. The message names an arc outside its bounds, or a node out of balance.
    """
    require_alike(tails=labels(tails), costs=labels(costs), capacities=labels(capacities), flows=labels(flows))
    given = vector(flows, "flows")
    whole = as_integers(given)
    amounts, arcs = _read_network(tails, heads, capacities, costs, supplies, lower_bounds, in_floats=whole is None)
    given = as_floats(given) if whole is None or is_float(amounts) else whole
    return Verdict(*_native.Network(amounts, arcs).check(given))


class Solver:
    """A network that is changed and solved again and again, each time from the last optimum.

    It is given as to `solve`, and copied. Whether its amounts and its costs are integers or floats is settled then.
    Each setter takes one node or arc or a list of them, and one value for all or one for each. A solver serves one
    thread at a time. It can be copied and pickled; a copy shares nothing, and its first solve starts afresh.
    """

    def __init__(
        self,
        tails: ArrayLike,
        heads: ArrayLike,
        capacities: Capacities,
        costs: ArrayLike,
        supplies: ArrayLike,
        *,
        lower_bounds: ArrayLike | None = None,
    ) -> None:
        amounts, arcs = _read_network(tails, heads, capacities, costs, supplies, lower_bounds)
        self._network = _native.Network(amounts, arcs)
        self._has_float_amounts, self._has_float_costs = is_float(amounts), is_float(arcs.costs)
        self._spacing = precision(supplies)

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_network": self._network.arrays()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        supplies, *arcs = state["_network"]
        self.__dict__.update(state, _network=_native.Network(supplies, Arcs(*arcs)))

    def __repr__(self) -> str:
        return f"<Solver of {self.node_count} nodes and {self.arc_count} arcs>"

    @property
    def node_count(self) -> int:
        """The number of nodes."""
        return self._network.size()[0]

    @property
    def arc_count(self) -> int:
        """The number of arcs."""
        return self._network.size()[1]

    def solve(
        self, *, algorithm: Algorithm = "auto", time_limit: float | None = None, threads: int | None = None
    ) -> Solution:
        """Solves the network as it now stands, as `mcf_core.solve` would. After an exception it is still usable."""
        return _solved(self._network, "warm", algorithm, (time_limit, threads), self._spacing)

    def set_supplies(self, nodes: ArrayLike, supplies: ArrayLike) -> None:
        """Changes these nodes' supplies."""
        require_alike(nodes=labels(nodes), supplies=labels(supplies))
        self._spacing = max(self._spacing, precision(supplies))
        at = places(np.atleast_1d(nodes), "nodes", self.node_count, "nodes")
        self._network.set("supplies", at, self._typed(vector(supplies, "supplies", len(at)), "supplies"))

    def set_costs(self, arcs: ArrayLike, costs: ArrayLike) -> None:
        """Changes these arcs' costs."""
        at = self._arcs_at(arcs, costs=costs)
        self._network.set("costs", at, self._typed(vector(costs, "costs", len(at)), "costs"))

    def set_capacities(self, arcs: ArrayLike, capacities: Capacities) -> None:
        """Changes these arcs' capacities. Zero takes an arc out of use."""
        at = self._arcs_at(arcs, capacities=capacities)
        self._network.set("capacities", at, self._typed(_bounds(capacities, "capacities", len(at)), "capacities"))

    def set_lower_bounds(self, arcs: ArrayLike, lower_bounds: ArrayLike) -> None:
        """Changes these arcs' lower bounds."""
        at, name = self._arcs_at(arcs, lower_bounds=lower_bounds), "lower_bounds"
        self._network.set("lower_bounds", at, self._typed(_bounds(lower_bounds, name, len(at)), name))

    def add_nodes(self, supplies: ArrayLike) -> range:
        """Adds a node for each supply, and returns their numbers."""
        first, given = self.node_count, vector(np.atleast_1d(numeric(supplies, "supplies")), "supplies")
        self._network.add_nodes(self._typed(given, "supplies"))
        return range(first, self.node_count)

    def add_arcs(
        self,
        tails: ArrayLike,
        heads: ArrayLike,
        capacities: Capacities,
        costs: ArrayLike,
        *,
        lower_bounds: ArrayLike | None = None,
    ) -> range:
        """Adds arcs, given as to `mcf_core.solve`, and returns their numbers."""
        first, arcs = (
            self.arc_count,
            _arcs(self.node_count, tails, heads, capacities, costs, lower_bounds, may_be_one=True),
        )
        lower = None if arcs.lower_bounds is None else self._typed(arcs.lower_bounds, "lower_bounds")
        terms = self._typed(arcs.capacities, "capacities"), self._typed(arcs.costs, "costs")
        self._network.add_arcs(Arcs(arcs.tails, arcs.heads, *terms, lower))
        return range(first, self.arc_count)

    def _arcs_at(self, arcs: ArrayLike, **values: object) -> Indices:
        require_alike(arcs=labels(arcs), **{name: labels(each) for name, each in values.items()})
        return places(np.atleast_1d(arcs), "arcs", self.arc_count, "arcs")

    def _typed(self, array: Array, name: str) -> Array:
        is_limit = name == "capacities"
        if self._has_float_costs if name == "costs" else self._has_float_amounts:
            return as_floats(array, is_limit=is_limit)
        remedy = f"give whole numbers, or make the Solver with float {'costs' if name == 'costs' else 'supplies'}"
        return integers(array, name, remedy, is_limit=is_limit)
