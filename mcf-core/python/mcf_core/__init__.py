"""Fast, exact min-cost flow, assignment and transport, with a proof for every answer.

>>> best = solve(tails=[0, 0], heads=[1, 1], capacities=[3, 9], costs=[1, 4], supplies=[5, -5])
>>> best.cost, best.flows
(11, array([3, 2]))

`solve`, `most_flow`, `check` and `Solver` take any network. `assign`, `ship` and `decide` take rows, columns and
the costs between them. `most_by`, `quickest` and `least_total_time` send over time.
`mcf_core.compat` has stand-ins for NetworkX's, SciPy's and POT's functions.

Every solve releases the interpreter's lock, and stops at Ctrl-C. Malformed input raises `ValueError` or `TypeError`,
and an integer beyond 64 bits `OverflowError`.
"""

from ._arrays import UNLIMITED
from ._costs import Metric, Points, Stack
from ._discrete import decide
from ._dynamic import Schedule, least_total_time, most_by, quickest
from ._errors import Infeasible, SolveError, Stopped, Unbounded
from ._native import VERSION
from ._network import Algorithm, Solver, check, most_flow, solve
from ._results import Cycle, Decision, MostFlow, Shipping, Shippings, Solution, Verdict
from ._transport import assign, ship

__version__: str = VERSION

__all__ = [
    "UNLIMITED",
    "Algorithm",
    "Cycle",
    "Decision",
    "Infeasible",
    "Metric",
    "MostFlow",
    "Points",
    "Schedule",
    "Shipping",
    "Shippings",
    "Solution",
    "SolveError",
    "Solver",
    "Stack",
    "Stopped",
    "Unbounded",
    "Verdict",
    "assign",
    "check",
    "decide",
    "least_total_time",
    "most_by",
    "most_flow",
    "quickest",
    "ship",
    "solve",
]
