"""Sends options and a matrix to the solver. `internal.bridge.ArrayFit` reads them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import chain, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from sparksmop._worker import Names, ask
from sparksmop.sklearn._rows import Rows

# The matrix travels in slices of about so many entries, so that Python never copies all of it,
# and converts one slice while the JVM reads the last.
_SLICE_ENTRIES = 1 << 19


def solve(
    options: Mapping[str, Any],
    matrix: Any,
    rows: Rows,
    facts: Mapping[str, Any],
    names: Names,
) -> dict[str, Any]:
    """Fits a model to each of the rows' labels.

    :param options: by their names in scikit-learn; those left out have their defaults
    :param facts: further fields of the request
    """
    scalars = {name: _scalar(name, value) for name, value in options.items() if not _many(value)}
    lists = {name: _numbers(name, value) for name, value in options.items() if _many(value)}
    by_row = {name: _numbers(name, own) for name, own in rows.arrays().items() if own is not None}
    labels = [_numbers("y", label) for label in rows.labels.reshape(len(rows.labels), -1).T]
    header = {
        **facts,
        **rows.names(),
        "options": scalars,
        "arrayOptions": list(lists),
        "splits": len(rows.splits),
        "rowArrays": list(by_row),
        "columns": matrix.shape[1],
        "sparse": sparse.issparse(matrix),
    }
    vectors = [*lists.values(), *chain(*rows.splits), *by_row.values(), *labels]
    slices = _sparse_slices(matrix) if header["sparse"] else _dense_slices(matrix)
    return ask(header, chain(vectors, slices), names)


def _dense_slices(matrix: NDArray[Any]) -> Iterator[NDArray[Any]]:
    step = max(1, _SLICE_ENTRIES // matrix.shape[1])
    for first in range(0, len(matrix), step):
        yield np.ascontiguousarray(matrix[first : first + step], dtype="<f8")


def _sparse_slices(matrix: Any) -> Iterator[NDArray[Any]]:
    """The three arrays of each slice of a CSR matrix, with each row's columns ascending."""
    cuts = np.searchsorted(matrix.indptr, np.arange(0, matrix.nnz, _SLICE_ENTRIES))
    for first, end in pairwise(np.unique([0, *cuts, matrix.shape[0]])):
        start, stop = matrix.indptr[[first, end]]
        part = sparse.csr_array(
            (
                matrix.data[start:stop].astype("<f8"),
                matrix.indices[start:stop].copy(),
                matrix.indptr[first : end + 1] - start,
            ),
            shape=(end - first, matrix.shape[1]),
        )
        part.sum_duplicates()
        yield part.indptr.astype("<i4", copy=False)
        yield part.indices.astype("<i4", copy=False)
        yield part.data


def _many(value: Any) -> bool:
    return not isinstance(value, str) and np.iterable(value)


def _scalar(name: str, value: Any) -> Any:
    plain = value.item() if isinstance(value, np.generic | np.ndarray) else value
    if not isinstance(plain, str | int | float):
        raise ValueError(f"{name} cannot be {value!r}")
    if isinstance(plain, float) and not np.isfinite(plain):
        raise ValueError(f"{name} must be finite, but is {value}")
    return plain


def _numbers(name: str, values: Any) -> NDArray[np.float64]:
    try:
        numbers = np.ascontiguousarray(values, dtype="<f8")
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must hold numbers: {error}") from None
    if numbers.ndim != 1:
        raise ValueError(f"{name} must have one dimension, but has shape {numbers.shape}")
    return numbers
