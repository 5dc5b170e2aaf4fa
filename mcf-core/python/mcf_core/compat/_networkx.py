"""The stand-ins for NetworkX's min-cost flows. NetworkX is imported only to raise its exceptions."""

import math
from collections.abc import Hashable, Iterator
from itertools import chain
from typing import Any, TypeAlias

import numpy as np

from .._arrays import UNLIMITED, Array, is_float, vector
from .._errors import Infeasible, Unbounded
from .._network import solve
from .._results import Solution

# For each node, each successor's flow; in a multigraph, each successor's flow for each key.
FlowDict: TypeAlias = dict[Any, dict[Any, Any]]
# Tails, heads, capacities and weights.
_Arcs: TypeAlias = tuple[Array, Array, Array, Array]


def network_simplex(
    G: Any, demand: Hashable = "demand", capacity: Hashable = "capacity", weight: Hashable = "weight"
) -> tuple[Any, FlowDict]:
    """As `networkx.network_simplex`: the cost and the flows of a cheapest flow that meets every node's demand.

    A missing demand or weight is zero, and a missing capacity is no limit. Floats are safe to use.

    Raises:
        NetworkXNotImplemented: The graph is undirected.
        NetworkXError: It has no nodes, or a demand or weight is infinite.
        NetworkXUnfeasible: No flow meets the demands. Its `__cause__` is the `Infeasible`, if there is a cut.
        NetworkXUnbounded: A cycle of negative weight has no limit. Its `__cause__` is the `Unbounded`.
    """
    best = _solve(G, demand, capacity, weight)
    return best.cost, _flow_dict(G, best.flows)


def min_cost_flow(
    G: Any, demand: Hashable = "demand", capacity: Hashable = "capacity", weight: Hashable = "weight"
) -> FlowDict:
    """As `networkx.min_cost_flow`: the flows of `network_simplex`."""
    return network_simplex(G, demand, capacity, weight)[1]


def min_cost_flow_cost(
    G: Any, demand: Hashable = "demand", capacity: Hashable = "capacity", weight: Hashable = "weight"
) -> Any:
    """As `networkx.min_cost_flow_cost`: the cost of `network_simplex`."""
    return _solve(G, demand, capacity, weight).cost


def max_flow_min_cost(
    G: Any, s: Hashable, t: Hashable, capacity: Hashable = "capacity", weight: Hashable = "weight"
) -> FlowDict:
    """As `networkx.max_flow_min_cost`: the cheapest of the largest flows from `s` to `t`. Demands play no part.

    Unlike the original, it takes multigraphs, whose flows are keyed as in `network_simplex`.

    Raises:
        NetworkXError: `s` and `t` are not two of its nodes.
        NetworkXUnbounded: A path from `s` to `t` has no limit, or a cycle of negative weight has none.
    """
    for node in (s, t):
        if node not in G:
            raise _error("NetworkXError", f"node {node} not in graph")
    if s == t:
        raise _error("NetworkXError", "source and sink are the same node")
    nodes = list(G)
    source, sink = nodes.index(s), nodes.index(t)
    tails, heads, capacities, weights = _arcs(G, capacity, weight)
    # The largest flow is what returns from sink to source, if that is the only thing that pays.
    there_and_back = np.append(tails, sink), np.append(heads, source)
    limits = np.append(capacities, math.inf if is_float(capacities) else UNLIMITED)
    reward = np.append(np.zeros(len(tails), np.int64), -1)
    try:
        most = solve(*there_and_back, limits, reward, np.zeros(len(nodes), np.int64)).flows[-1]
    except Unbounded:
        raise _error("NetworkXUnbounded", "Infinite capacity path, flow unbounded above.") from None
    supplies = np.zeros(len(nodes), most.dtype)
    supplies[[source, sink]] = most, -most
    return _flow_dict(G, _cheapest((tails, heads, capacities, weights), supplies).flows)


def _solve(G: Any, demand: Hashable, capacity: Hashable, weight: Hashable) -> Solution:
    if not G.is_directed():
        raise _error("NetworkXNotImplemented", "not implemented for undirected type")
    if not len(G):
        raise _error("NetworkXError", "graph has no nodes")
    demands = [data.get(demand, 0) for _, data in G.nodes(data=True)]
    supplies = vector([-amount for amount in _plain(demands)], "the nodes' demands")
    for at in np.flatnonzero(np.isinf(supplies))[:1]:
        raise _error("NetworkXError", f"node {list(G)[at]!r} has infinite demand")
    return _cheapest(_arcs(G, capacity, weight), supplies)


def _plain(amounts: list[Any]) -> list[Any]:
    """NumPy's narrow and unsigned integers would wrap when negated."""
    return [amount.item() if isinstance(amount, np.generic) else amount for amount in amounts]


def _arcs(G: Any, capacity: Hashable, weight: Hashable) -> _Arcs:
    """In the order of `_edges`, with nodes numbered in the graph's order."""
    number = {node: at for at, node in enumerate(G)}
    adjacency = dict(G.adjacency())
    successors = adjacency.values()
    tails = np.repeat([number[node] for node in adjacency], [len(each) for each in successors])
    heads = np.fromiter(map(number.__getitem__, chain.from_iterable(successors)), np.int64, len(tails))
    edges = [data for each in successors for data in each.values()]
    if G.is_multigraph():
        counts = np.fromiter(map(len, edges), np.int64, len(edges))
        tails, heads = np.repeat(tails, counts), np.repeat(heads, counts)
        edges = [data for keyed in edges for data in keyed.values()]
    capacities = vector([data.get(capacity, math.inf) for data in edges], "the edges' capacities", is_limit=True)
    weights = vector([data.get(weight, 0) for data in edges], "the edges' weights")

    if np.isinf(weights).any():
        # NetworkX does not read the weight of an edge that can carry nothing.
        weights = np.where((capacities == 0) & (tails != heads), 0, weights)
    for at in np.flatnonzero(np.isinf(weights))[:1]:
        raise _error("NetworkXError", f"edge {list(_edges(G))[at]!r} has infinite weight")
    for at in np.flatnonzero(capacities < 0)[:1]:
        raise _error("NetworkXUnfeasible", f"edge {list(_edges(G))[at]!r} has negative capacity")
    return tails, heads, capacities, weights


def _edges(G: Any) -> Iterator[tuple[Hashable, ...]]:
    for tail, successors in G.adjacency():
        for head, data in successors.items():
            yield from ((tail, head, key) for key in data) if G.is_multigraph() else [(tail, head)]


def _cheapest(arcs: _Arcs, supplies: Array) -> Solution:
    try:
        return solve(*arcs, supplies)
    except Infeasible as cut:
        is_imbalance = len(cut.nodes) == len(supplies)
        reason = "total node demand is not zero" if is_imbalance else "no flow satisfies all node demands"
        raise _error("NetworkXUnfeasible", reason) from cut
    except Unbounded as cycle:
        raise _error("NetworkXUnbounded", "negative cycle with infinite capacity found") from cycle


def _flow_dict(G: Any, flows: Array) -> FlowDict:
    # Each `zip` takes from the one list as many flows as it has keys.
    rest = iter(flows.tolist())
    if G.is_multigraph():
        return {
            tail: {head: dict(zip(keys, rest, strict=False)) for head, keys in successors.items()}
            for tail, successors in G.adjacency()
        }
    return {tail: dict(zip(successors, rest, strict=False)) for tail, successors in G.adjacency()}


def _error(name: str, message: str) -> Exception:
    import networkx

    error: Exception = getattr(networkx, name)(message)
    return error
