"""Turns whatever holds numbers into `int64` or `float64` arrays, with no copy if it is one already.

No integer is rounded, wrapped or cut short on the way, unless it stands among floats.
"""

import numbers
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, Final, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]
Indices: TypeAlias = NDArray[np.int64]
Capacities: TypeAlias = ArrayLike | Sequence[float | None] | None

UNLIMITED: Final = 2**63 - 1
"""The integer capacity that means no limit, as do all larger ones, infinity and None."""

# Every integer up to this is a float too.
_EXACT = 2.0**53


def is_float(array: Array) -> bool:
    return array.dtype.kind == "f"


def numeric(values: object, name: str, *, is_limit: bool = False) -> Array:
    """An array of the same shape and layout. If it holds limits, `UNLIMITED` or infinity stands for none."""
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries; fill them in first")
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} is not an array of numbers: {error}") from None
    if isinstance(values, list | tuple | range):
        if not array.size:
            return array.astype(np.int64)
        # NumPy makes floats of integers that are huge, or that stand beside an infinity.
        if is_float(array) and np.abs(array).max(where=np.isfinite(array), initial=0) >= _EXACT:
            array = np.array(values, dtype=object)
    kind = array.dtype.kind
    if kind == "O":
        return _from_objects(array, name, is_limit)
    if kind not in "biuf":
        raise TypeError(f"{name} holds {array.dtype}; give integers or floats")
    if kind == "u" and array.itemsize == 8 and array.max(initial=0) > UNLIMITED:
        if not is_limit:
            raise _beyond_64_bits(name)
        array = np.asarray(np.minimum(array, np.uint64(UNLIMITED)))
    return array.astype(np.float64 if kind == "f" else np.int64, copy=False)


def _from_objects(array: Array, name: str, is_limit: bool) -> Array:
    items = array.ravel().tolist()
    if is_limit:
        items = [UNLIMITED if item is None or (isinstance(item, float) and item == np.inf) else item for item in items]
    kinds = set(map(type, items))
    for kind in kinds:
        if not issubclass(kind, numbers.Real | Decimal | np.bool_):
            raise TypeError(f"{name} holds a {kind.__name__}; give integers or floats")
    if not all(issubclass(kind, numbers.Integral | np.bool_) for kind in kinds):
        return np.array([np.inf if item is UNLIMITED else item for item in items], np.float64).reshape(array.shape)
    try:
        whole = [min(int(item), UNLIMITED) if is_limit else int(item) for item in items]
        return np.array(whole, np.int64).reshape(array.shape)
    except OverflowError:
        raise _beyond_64_bits(name) from None


def _beyond_64_bits(name: str) -> OverflowError:
    return OverflowError(f"{name} holds an integer beyond 64 bits; use a larger unit, or floats")


def packed(array: Array) -> Array:
    """The array aligned and in row-major order."""
    return array if array.flags.c_contiguous and array.flags.aligned else np.array(array, order="C")


def vector(values: object, name: str, length: int | None = None, *, is_limit: bool = False) -> Array:
    """A packed array of one dimension. If its length is given, a single number stands for so many."""
    array = numeric(values, name, is_limit=is_limit)
    if array.ndim == 0 and length is not None:
        return np.full(length, array)
    if array.ndim != 1:
        raise ValueError(f"{name} has {array.ndim} dimensions; give a flat list")
    if length is not None and len(array) != length:
        raise ValueError(f"{name} has {len(array)} entries where {length} are needed")
    return packed(array)


def as_integers(array: Array, *, is_limit: bool = False) -> Array | None:
    """The same numbers as integers, if all are whole and fit."""
    if not is_float(array):
        return array
    is_unlimited = (array == np.inf) if is_limit else np.False_
    finite = np.where(is_unlimited, 0, array)
    if not (np.abs(finite).max(initial=0) < 2.0**63 and (finite == np.rint(finite)).all()):
        return None
    return np.where(is_unlimited, UNLIMITED, finite.astype(np.int64))


def as_floats(array: Array, *, is_limit: bool = False) -> Array:
    if is_float(array):
        return array
    return np.where(array == UNLIMITED, np.inf, array) if is_limit else array.astype(np.float64)


def integers(array: Array, name: str, remedy: str = "give whole numbers", *, is_limit: bool = False) -> Indices:
    whole = as_integers(array, is_limit=is_limit)
    if whole is None:
        is_bad = ~(np.abs(array) < 2.0**63) | (array != np.rint(array))
        refuse(is_bad & (array != np.inf) if is_limit else is_bad, array, name, remedy)
    assert whole is not None
    return whole


def precision(values: object) -> float:
    """The relative spacing of floats that are narrower than `float64`, and 0 for all other numbers."""
    first = values[0] if isinstance(values, list | tuple) and values else values
    dtype = getattr(first, "dtype", None)
    return float(np.finfo(dtype).eps) if isinstance(dtype, np.dtype) and dtype.char in "ef" else 0.0


def balanced(gives: Array, takes: Array, spacing: float) -> tuple[Array, Array]:
    """Scales the larger side down, if the totals differ by no more than floats of this precision may."""
    if not spacing or all(as_integers(side) is not None for side in (gives, takes)):
        return gives, takes
    given, taken = float(gives.sum()), float(takes.sum())
    if not 0 < abs(given - taken) <= 2 * spacing * (given + taken) < np.inf:
        return gives, takes
    return (gives * (taken / given), takes) if given > taken else (gives, takes * (given / taken))


def places(values: object, name: str, count: int, noun: str, length: int | None = None) -> Indices:
    """The numbers of some of `count` nodes, arcs or columns."""
    if getattr(values, "dtype", None) == np.bool_:
        raise TypeError(f"{name} holds booleans; give the {noun}' numbers, as from numpy.flatnonzero")
    array = integers(vector(values, name, length), name)
    # Without their signs, negative numbers are the largest.
    if len(array) and array.view(np.uint64).max() >= count:
        refuse((array < 0) | (array >= count), array, name, f"there are {count} {noun}, numbered from 0")
    return array


def refuse(is_bad: NDArray[np.bool_], array: Array, name: str, remedy: str) -> None:
    """Raises an error that names the first bad entry, if there is one."""
    if is_bad.any():
        at = np.unravel_index(is_bad.argmax(), array.shape)
        raise ValueError(f"{name}[{', '.join(map(str, at))}] is {array[at]}; {remedy}")
