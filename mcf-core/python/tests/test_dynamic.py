"""Flows over time, against a network expanded in NumPy."""

import doctest
from pathlib import Path
from typing import Any

import numpy as np
import pytest

from mcf_core import Infeasible, Stopped, least_total_time, most_by, most_flow, quickest


def expanded(tails: Any, heads: Any, rates: Any, times: Any, supplies: Any, deadline: int) -> tuple[float, float]:
    """The most that arrives by the deadline, and its least total time."""
    nodes, steps = len(supplies), range(deadline + 1)
    arcs = [
        (step * nodes + tail, (step + time) * nodes + head, rate, 0)
        for tail, head, rate, time in zip(tails, heads, rates, times, strict=True)
        for step in range(deadline + 1 - time)
    ]
    arcs += [(copy, copy + nodes, 99, 0) for copy in range(deadline * nodes)]
    arcs += [(step * nodes + node, len(steps) * nodes + node, 99, step) for step in steps for node in range(nodes)]
    starts, ends, capacities, costs = np.array(arcs).T
    amounts = np.r_[np.maximum(supplies, 0), np.zeros(deadline * nodes, int), np.minimum(supplies, 0)]
    best = most_flow(starts, ends, capacities, costs, amounts)
    return best.amount, best.cost


@pytest.mark.parametrize("seed", range(20))
def test_each_aim_matches_a_plain_expansion(seed: int) -> None:
    rng, ring = np.random.default_rng(seed), np.arange(5)
    tails, heads = np.r_[ring, rng.integers(0, 5, 5)], np.r_[np.roll(ring, 1), rng.integers(0, 5, 5)]
    network = tails, heads, rng.integers(1, 3, 10), rng.integers(0, 5, 10), rng.permutation([5, 3, 0, -2, -7])
    early, first, least = most_by(*network, 4), quickest(*network), least_total_time(*network)
    assert (early.amount, early.total_time) == expanded(*network, 4)
    assert (8, first.total_time) == expanded(*network, first.finish)
    assert expanded(*network, first.finish - 1)[0] < 8
    assert (8, least.total_time) == expanded(*network, 50)
    for best in early, first, least:
        assert best.arrival_times @ best.arrival_amounts == best.total_time
        outflow = np.bincount(tails[best.arcs], best.amounts, 5) - np.bincount(heads[best.arcs], best.amounts, 5)
        given = outflow + np.bincount(best.arrival_nodes, best.arrival_amounts, 5)
        assert ((given >= 0) & (given <= np.maximum(network[4], 0))).all()
    assert first.cut is not None and least.remaining is not None
    assert len(first.cut) == least.remaining.shape[1] == 5


def test_faults_are_named() -> None:
    with pytest.raises(Infeasible) as raised:
        quickest([0], [1], None, 1, [5, -3])
    assert raised.value.amount == 2
    with pytest.raises(Stopped):
        quickest([0], [1], 1, 1, [5, -5], time_limit=0)
    for rate, time, deadline, message in (
        (-1, 1, 1, "rates"),
        (1, 1.5, 1, "times"),
        (1, -1, 1, "transit"),
        (1, 1, -1, "dead"),
    ):
        with pytest.raises(ValueError, match=message):
            most_by([0], [1], rate, time, [5, -5], deadline)
    assert least_total_time([], [], 1, 1, []).amount == 0


def test_the_manual_shows_true_output() -> None:
    results = doctest.testfile(
        str(Path(__file__).parents[3] / "docs/dynamic.md"), module_relative=False, encoding="utf-8"
    )
    assert results.attempted and not results.failed
