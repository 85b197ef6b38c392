"""The real data sets, each turned once into a file that Java, R and NumPy read without parsing.

The file is little-endian. It starts with four int32: rows, columns, stored entries (0 if dense)
and a 0. The labels follow as doubles, and then the matrix by rows: all its cells, or its values,
their columns and the starts of the rows.
"""

import csv
import functools
import gzip
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import signal, sparse
from sklearn.datasets import dump_svmlight_file
from sklearn.feature_extraction.text import CountVectorizer

from ..norms import Vector

# Where Debian's gemma-doc keeps the two sets of genotypes.
GEMMA = Path("/usr/share/doc/gemma/example")
GENOTYPES = {"mice": "mouse_hs1940", "liver": "HLC"}
MISSING_CALL = -9
REAL = {
    "riboflavin": (71, 4088),
    "gasoline": (60, 401),
    "mice": (1410, 12226),
    "liver": (427, 358499),
    "sentences": (11855, 129322),
    "reviews": (5006, 1904759),
}
# The reviews as single words, whose columns are longer than those of phrases.
WORDS = "words"
TEXTS = ("sentences", "reviews", WORDS)
# A generated set of ordered columns, for the fused lasso.
CHAIN = "chain-1M"
SHAPES = REAL | {WORDS: (5006, 55450), CHAIN: (100, 1_000_000)}


@dataclass(frozen=True)
class Datasets:
    shared: Path
    cache: Path

    def file(self, name: str) -> Path:
        file = self.cache / f"{name}.bin"
        if not file.exists():
            a, b = self._readers()[name]()
            if a.shape != SHAPES[name]:
                raise RuntimeError(f"{name} has the shape {a.shape} and not {SHAPES[name]}")
            write(file, a, b)
        return file

    def arrays(self, name: str) -> tuple[Any, Vector]:
        return read(self.file(name))

    def libsvm(self, name: str) -> Path:
        """The same numbers as a user would hand them to the command line."""
        file = self.cache / f"{name}.svm"
        if not file.exists():
            partial = file.with_suffix(".partial")
            dump_svmlight_file(*self.arrays(name), str(partial), zero_based=False)
            partial.replace(file)
        return file

    def bed(self, name: str) -> Path:
        """The unpacked PLINK file set."""
        for suffix in ("bim", "fam", "bed"):
            packed, file = GEMMA / f"{GENOTYPES[name]}.{suffix}.gz", self.cache / f"{name}.{suffix}"
            if file.exists():
                continue
            if not packed.exists():
                raise RuntimeError(f"{packed} is missing; install Debian's gemma-doc")
            with gzip.open(packed) as source, file.with_suffix(".partial").open("wb") as target:
                shutil.copyfileobj(source, target)
            file.with_suffix(".partial").replace(file)
        return file

    def _readers(self) -> dict[str, Callable[[], tuple[Any, Vector]]]:
        real = self.shared / "real"
        return {
            "riboflavin": lambda: _table(real / "riboflavin.csv.gz"),
            "gasoline": lambda: _table(real / "gasoline.csv.gz"),
            "mice": lambda: _imputed(self.bed("mice")),
            "liver": lambda: _imputed(self.bed("liver")),
            "sentences": lambda: _ngrams(real / "sentences.csv.gz", 2),
            "reviews": lambda: _ngrams(real / "reviews.csv.gz", 3),
            WORDS: lambda: _ngrams(real / "reviews.csv.gz", 1),
            CHAIN: lambda: _chain(*SHAPES[CHAIN]),
        }


def write(file: Path, a: Any, b: Vector) -> None:
    if sparse.issparse(a):
        a = a.tocsr()
        a.sort_indices()
        entries, parts = a.nnz, [a.data, a.indices.astype("<i4"), a.indptr.astype("<i4")]
    else:
        entries, parts = 0, [np.ascontiguousarray(a)]
    partial = file.with_suffix(".partial")
    with partial.open("wb") as out:
        for part in [np.array([*a.shape, entries, 0], "<i4"), b, *parts]:
            part.tofile(out)
    partial.replace(file)


@functools.lru_cache(maxsize=1)
def read(file: Path) -> tuple[Any, Vector]:
    """A by rows, as CSR or as an array mapped from the file, and b."""
    with file.open("rb") as source:
        rows, columns, entries, _ = np.fromfile(source, "<i4", 4).tolist()
        b = np.fromfile(source, "<f8", rows)
        if not entries:
            return np.asarray(np.memmap(file, "<f8", "r", source.tell(), (rows, columns))), b
        values, indices = np.fromfile(source, "<f8", entries), np.fromfile(source, "<i4", entries)
        starts = np.fromfile(source, "<i4", rows + 1)
    return sparse.csr_matrix((values, indices, starts), shape=(rows, columns)), b


def calls(bed: Path) -> tuple[NDArray[np.int8], Vector]:
    """The counts of the first allele, in column order, and the trait of those who have one."""
    traits = [line.split()[5] for line in bed.with_suffix(".fam").read_text().splitlines()]
    known = [person for person, trait in enumerate(traits) if trait not in ("NA", "-9")]
    packed = np.fromfile(bed, np.uint8, offset=3).reshape(-1, (len(traits) + 3) // 4)
    counts = np.array([2, MISSING_CALL, 1, 0], np.int8)
    of_byte = counts[(np.arange(256)[:, None] >> np.arange(0, 8, 2)) & 3]
    by_variant = of_byte[packed].reshape(len(packed), -1).take(known, axis=1)
    return by_variant.T, np.array([float(traits[person]) for person in known])


def _imputed(bed: Path) -> tuple[Any, Vector]:
    counts, traits = calls(bed)
    counts = np.ascontiguousarray(counts)
    called = counts != MISSING_CALL
    means = counts.sum(axis=0, where=called) / np.maximum(called.sum(axis=0), 1)
    return np.where(called, counts, means), traits


def _chain(rows: int, columns: int) -> tuple[Any, Vector]:
    """Neighbours correlate at 0.5, and the truth is five runs of twenty equal coefficients."""
    random = np.random.RandomState(0)
    a = signal.lfilter([0.75**0.5], [1, -0.5], random.normal(size=(rows, columns)))
    starts = random.choice(columns // 20, 5, replace=False) * 20
    b = sum(a[:, start : start + 20].sum(axis=1) for start in starts)
    return a, b + random.normal(size=rows)


def _table(file: Path) -> tuple[Any, Vector]:
    cells = np.loadtxt(file, delimiter=",", skiprows=1)
    return cells[:, 1:], cells[:, 0]


def phrase_counter(longest: int) -> Any:
    return CountVectorizer(
        tokenizer=str.split, token_pattern=None, lowercase=False, ngram_range=(1, longest)
    )


def _ngrams(file: Path, longest: int) -> tuple[Any, Vector]:
    with gzip.open(file, "rt", encoding="utf-8", newline="") as source:
        records = list(csv.DictReader(source))
    counts = phrase_counter(longest).fit_transform(record["text"] for record in records)
    return counts.astype(float).log1p(), np.array([float(record["rating"]) for record in records])
