"""The kinds of array that cross a module's edge, and records that are made of them."""

import contextlib
import functools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import ThreadpoolController

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.integer[Any]]
Bools: TypeAlias = NDArray[np.bool_]
Dates: TypeAlias = NDArray[np.datetime64]  # in days, with NaT for a missing date
Objects: TypeAlias = NDArray[np.object_]  # text, or cells of any kind

BP = 1e-4
DAYS_A_YEAR = 365.0


@dataclass(frozen=True)
class Record:
    """Arrays with an entry for each of the same things. An unknown number is NaN, and unknown text is ""."""

    def __len__(self) -> int:
        return len(next(iter(self.columns().values())))

    def take(self, rows: Ints | Bools) -> Self:
        """Keep these rows, by their places or by a mask."""
        taken = {name: own.take(rows) if isinstance(own, Record) else own[rows] for name, own in self.columns().items()}
        return replace(self, **taken)

    def replaced(self, rows: Ints, others: Self) -> Self:
        """Put other entries in these rows."""
        return replace(self, **{name: placed(own, rows, getattr(others, name)) for name, own in self.columns().items()})

    def followed_by(self, others: Self) -> Self:
        """Put other entries after these."""

        def both(own: Any, other: Any) -> Any:
            return own.followed_by(other) if isinstance(own, Record) else np.concatenate([own, other])

        return replace(self, **{name: both(own, getattr(others, name)) for name, own in self.columns().items()})

    def columns(self) -> dict[str, Any]:
        """Give its arrays by name, for a table."""
        named = {name: getattr(self, name) for name in self.__dataclass_fields__}
        return {name: own for name, own in named.items() if isinstance(own, np.ndarray | Record)}


def first_known(known: Floats, otherwise: Floats | float) -> Floats:
    """Fill the blanks of one array from another."""
    return np.where(np.isnan(known), otherwise, known)


def only_where(rows: Bools, values: Floats) -> Floats:
    """Make the other rows blank."""
    return np.where(rows, values, np.nan)


def placed(values: NDArray[Any], rows: Ints, others: Any) -> NDArray[Any]:
    """Copy an array, with other values in some rows."""
    copy = values.copy()
    copy[rows] = others
    return copy


def alike(*columns: NDArray[Any]) -> tuple[Ints, Ints]:
    """Number the distinct rows as they first appear, and give each row's number and each number's first row."""
    numbers: dict[tuple[Any, ...], int] = {}
    rows = zip(*(column.tolist() for column in columns), strict=True)
    number = np.array([numbers.setdefault(row, len(numbers)) for row in rows], dtype=np.int64)
    return number, np.unique(number, return_index=True)[1]


def mapped(function: Callable[..., object], *columns: NDArray[Any]) -> Objects:
    """Call a function on each row's cells, once for all the rows that are alike."""
    number, first = alike(*columns)
    results = map(function, *(column[first].tolist() for column in columns))
    return np.fromiter(results, dtype=object, count=len(first))[number]


@contextlib.contextmanager
def on_one_thread() -> Iterator[None]:
    """Our matrices are small, and the threads of NumPy's and SciPy's algebra would only wait on each other."""
    with _thread_pools().limit(limits=1, user_api="blas"):
        yield


_thread_pools = functools.cache(ThreadpoolController)
