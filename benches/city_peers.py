"""Solves a city as a user of a peer would: the full matrix, handed over. Only the solver's call is timed.

Each peer is imported where it is used, so that the others need not be installed.
"""

import time
from collections.abc import Callable

import numpy as np

from city_data import City, Floats, Ints

Solve = Callable[[], int]


def with_pot(people: Ints, capacity: Ints, cost: Floats) -> Solve:
    import ot

    return lambda: round(ot.emd2(people.astype(float), capacity.astype(float), cost, numItermax=2**62))


def arcs(people: Ints, capacity: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """Tails, heads, capacities and supplies."""
    tail, head = np.divmod(np.arange(len(people) * len(capacity)), len(capacity))
    return tail, head + len(people), people[tail], np.concatenate([people, -capacity])


def with_ortools(people: Ints, capacity: Ints, cost: Floats) -> Solve:
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    tail, head, upper, supply = arcs(people, capacity)
    solver = SimpleMinCostFlow()
    solver.add_arcs_with_capacity_and_unit_cost(tail, head, upper, cost.astype(np.int64).ravel())
    solver.set_nodes_supplies(np.arange(len(supply)), supply)

    def solve() -> int:
        if solver.solve() != solver.OPTIMAL:
            raise SystemExit("OR-Tools found no optimum")
        return int(solver.optimal_cost())

    return solve


def with_lemon(people: Ints, capacity: Ints, cost: Floats) -> Solve:
    import pylmcf

    tail, head, upper, supply = arcs(people, capacity)
    graph = pylmcf.Graph(len(supply), edge_starts=tail, edge_ends=head)
    graph.set_node_supply(supply)
    graph.set_edge_costs(cost.astype(np.int64).ravel())
    graph.set_edge_capacities(upper)

    def solve() -> int:
        graph.solve()
        return int(graph.total_cost())

    return solve


PEERS = {"POT": with_pot, "LEMON": with_lemon, "OR-Tools": with_ortools}


def run(peer: str, city: City, metric: str) -> tuple[int, float]:
    """The optimum and the seconds. One more building or shelter, at no cost, balances the totals."""
    people, capacity, cost = city.people, city.capacity, city.costs(metric)
    spare = int(capacity.sum() - people.sum())
    if spare > 0:
        people, cost = np.append(people, spare), np.pad(cost, ((0, 1), (0, 0)))
    elif spare < 0:
        capacity, cost = np.append(capacity, -spare), np.pad(cost, ((0, 0), (0, 1)))
    solve = PEERS[peer](people, capacity, cost)
    start = time.perf_counter()
    return solve(), time.perf_counter() - start
