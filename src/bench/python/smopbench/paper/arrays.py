"""Matrices in NumPy, for the peers and the certificate, read and expanded apart from our solver."""

import functools
import itertools
import math
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.datasets import load_svmlight_file

from ..norms import Vector
from .instances import Matrix

# From this density up, a dense array is the faster layout for the peers.
DENSE_FROM = 0.25


@functools.lru_cache(maxsize=1)
def load(matrix: Matrix, cache: Path) -> tuple[Any, Vector]:
    """A, dense in column order or CSC, and b."""
    a, b = parse(matrix.file) if matrix.degree else _parsed_once(matrix, cache)
    if matrix.degree:
        return expand(a.toarray(), matrix.degree), b
    return (a.toarray(order="F") if a.nnz > DENSE_FROM * math.prod(a.shape) else a), b


def expand(inputs: Vector, degree: int) -> Vector:
    """All monomials, by degree and then lexicographically."""
    rows, width = inputs.shape
    a = np.ones((rows, math.comb(width + degree, degree)), order="F")
    end = 1
    for order in range(degree):
        last_end = end
        for variable in range(width):
            # The monomials of the last degree with no earlier variable are its final ones.
            count = math.comb(width - variable + order - 1, order)
            block = a[:, last_end - count : last_end]
            np.multiply(block, inputs[:, [variable]], out=a[:, end : end + count])
            end += count
    return a


def largest_monomial_correlation(inputs: Vector, degree: int, y: Vector) -> float:
    """The l1 polar over an expansion too large to build: each monomial is a product of two."""
    low, high = expand(inputs, degree // 2), expand(inputs, degree - degree // 2)
    edges = [*range(0, high.shape[1], 1024), high.shape[1]]
    # `low` is a prefix of `high`, so pairs above the diagonal repeat those below it.
    return max(
        float(np.abs((high[:, start:end].T * y) @ low[:, :end]).max())
        for start, end in itertools.pairwise(edges)
    )


def parse(file: Path) -> tuple[Any, Vector]:
    """A LIBSVM file as CSC, with the 32-bit indices that the peers want, and b."""
    a, b = load_svmlight_file(str(file), zero_based=False)
    a = a.tocsc()
    narrow = (a.data, a.indices.astype(np.int32), a.indptr.astype(np.int32))
    return sparse.csc_matrix(narrow, shape=a.shape), b


def _parsed_once(matrix: Matrix, cache: Path) -> tuple[Any, Vector]:
    columns, labels = cache / f"{matrix.name}.npz", cache / f"{matrix.name}.labels.npy"
    if not labels.exists() or labels.stat().st_mtime < matrix.file.stat().st_mtime:
        a, b = parse(matrix.file)
        sparse.save_npz(columns, a, compressed=False)
        np.save(labels, b)
    return sparse.load_npz(columns), np.load(labels)
