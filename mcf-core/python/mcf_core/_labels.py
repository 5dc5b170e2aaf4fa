"""pandas' labels. Answers go by position, so arguments whose labels disagree are refused. pandas is never imported."""

from typing import Any

import numpy as np


def labels(values: object, axis: str = "index") -> Any:
    """The "index" or "columns" of a Series or DataFrame, and None for anything else."""
    found = getattr(values, axis, None)
    return found if hasattr(found, "get_indexer") else None


def require_alike(**named: Any) -> None:
    """Takes the labels, or None, of arguments that are about the same things."""
    given = [(name, each) for name, each in named.items() if each is not None]
    for at, (name, own) in enumerate(given):
        for other, theirs in given[:at]:
            if len(own) != len(theirs) or own.equals(theirs):
                continue
            # pandas numbers what has no labels, which contradicts no names.
            if (_is_numbering(own) or _is_numbering(theirs)) and not own.isin(theirs).any():
                continue
            ours, others = own.tolist(), theirs.tolist()
            first = next((at for at in range(len(ours)) if ours[at] != others[at]), 0)
            raise ValueError(
                f"{name} has the label {ours[first]!r} at position {first}, where {other} has {others[first]!r}; "
                "put them in one order with reindex, or drop the labels with to_numpy"
            )


def require_in_order(name: str, own: Any) -> None:
    """Refuses labels that are the numbers of the nodes, in another order."""
    if own is not None and not _is_numbering(own) and own.dtype.kind in "iuf" and _is_numbering(own.sort_values()):
        raise ValueError(f"the labels of {name} are out of order; use sort_index, or drop them with to_numpy")


def _is_numbering(own: Any) -> bool:
    return bool(own.dtype.kind in "iuf" and np.array_equal(own, np.arange(len(own))))
