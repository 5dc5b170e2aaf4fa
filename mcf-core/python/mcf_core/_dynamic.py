"""Flows over time."""

import operator
from dataclasses import dataclass

from numpy.typing import ArrayLike

from . import _native
from ._arrays import UNLIMITED, Array, Capacities, Indices, integers, places, refuse, vector
from ._labels import labels, require_alike, require_in_order


@dataclass(slots=True, eq=False)
class Schedule:
    """A flow over time, which the crate's checker has confirmed. Nothing is sent that is not delivered.

    Attributes:
        amount: The total that the sinks take.
        finish: The step of the last arrival, or 0 if there is none.
        total_time: The sum of the steps at which the units arrive.
        times: The step of each departure. They are sorted by step and then by arc.
        arcs: The arc that each enters.
        amounts: The amount of each.
        arrival_times: The step of each arrival at a sink. They are sorted by step and then by node.
        arrival_nodes: The sink of each.
        arrival_amounts: The amount of each.
        cut: The proof of `most_by` and `quickest`: for each node, the step from which it is on the sources' side of a
            cut over time, or `UNLIMITED` for never.
        remaining: The proof of `least_total_time`: a potential for each step and node.
    """

    amount: int
    finish: int
    total_time: int
    times: Indices
    arcs: Indices
    amounts: Indices
    arrival_times: Indices
    arrival_nodes: Indices
    arrival_amounts: Indices
    cut: Indices | None
    remaining: Array | None


def most_by(
    tails: ArrayLike,
    heads: ArrayLike,
    rates: Capacities,
    times: ArrayLike,
    supplies: ArrayLike,
    deadline: int,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Schedule:
    """Delivers the most by a deadline, and that in the least total time.

    Time runs in whole steps from 0, and all numbers are whole. Any amount may wait at any node.

    Args:
        tails: The node that each arc leaves. Nodes are numbered from 0.
        heads: The node that each arc enters.
        rates: The most that may enter each arc in one step. None, infinity and `UNLIMITED` mean no limit.
        times: The steps that each arc takes to cross. Here and for the rates, one value may stand for all arcs.
        supplies: What each node has at step 0, if positive; the most that it takes in all, if negative.
        deadline: The last step at which a sink may take anything.
        time_limit: In seconds.
        threads: The most to use; one for each core by default. The answer is the same for any number.

    Raises:
        ValueError: Besides malformed input: the steps that matter, times the arcs plus twice the nodes, pass 2**24.
        Stopped: The time limit passed. It carries no flow.
    """
    if (last := operator.index(deadline)) < 0:
        raise ValueError(f"deadline is {deadline}; give a step of 0 or more")
    network = _read(tails, heads, rates, times, supplies)
    return Schedule(*_native.over_time(*network, min(last, UNLIMITED), False, (time_limit, threads)))


def quickest(
    tails: ArrayLike,
    heads: ArrayLike,
    rates: Capacities,
    times: ArrayLike,
    supplies: ArrayLike,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Schedule:
    """Delivers all the supply by the earliest step possible, and that in the least total time.

    It has the arguments and exceptions of `most_by`, and raises `Infeasible` if some supply can never be delivered.
    """
    return Schedule(*_native.over_time(*_read(tails, heads, rates, times, supplies), None, True, (time_limit, threads)))


def least_total_time(
    tails: ArrayLike,
    heads: ArrayLike,
    rates: Capacities,
    times: ArrayLike,
    supplies: ArrayLike,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Schedule:
    """Delivers all the supply so that the units' times of arrival have the least sum.

    Where sinks have limits, that may finish later than `quickest`, whose arguments and exceptions it has.
    """
    network = _read(tails, heads, rates, times, supplies)
    return Schedule(*_native.over_time(*network, None, False, (time_limit, threads)))


def _read(
    tails: ArrayLike, heads: ArrayLike, rates: Capacities, times: ArrayLike, supplies: ArrayLike
) -> tuple[Indices, list[Indices]]:
    require_in_order("supplies", labels(supplies))
    require_alike(tails=labels(tails), heads=labels(heads), rates=labels(rates), times=labels(times))
    remedy = "give whole numbers, in a smaller unit if need be"
    given = integers(vector(supplies, "supplies"), "supplies", remedy)
    starts = places(tails, "tails", len(given), "nodes")
    ends = places(heads, "heads", len(given), "nodes", len(starts))
    limits = integers(vector(rates, "rates", len(starts), is_limit=True), "rates", remedy, is_limit=True)
    refuse(limits < 0, limits, "rates", "give zero or more")
    return given, [starts, ends, limits, integers(vector(times, "times", len(starts)), "times", remedy)]
