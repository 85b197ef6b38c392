"""What is solved: matrices, and the problems posed on them."""

import csv
from dataclasses import dataclass
from pathlib import Path

from ..store import Record

PENALTIES = ("l1", "slope", "group")
# The families of instances on which the peers run.
COMPARED = ("reference", "text", "tall", "active")


@dataclass(frozen=True)
class Recipe:
    """For the project's generator: text-like if `entries` is given, or else dense."""

    rows: int
    columns: int
    entries: int = 0
    terms: int = 300


@dataclass(frozen=True)
class Matrix:
    """A LIBSVM file, expanded to `degree` if that is not 0, and generated if it has a recipe."""

    name: str
    file: Path
    degree: int = 0
    recipe: Recipe | None = None


@dataclass(frozen=True)
class Instance:
    """A problem with a rho ratio, or a number of non-zeros for which one is searched if need be."""

    family: str
    matrix: Matrix
    penalty: str = "l1"
    rho_ratio: float | None = None
    non_zeros: int | None = None
    lambda_ratio: float | None = None
    objective: float | None = None

    @property
    def name(self) -> str:
        aim = self.rho_ratio if self.non_zeros is None else f"nnz{self.non_zeros}"
        return f"{self.matrix.name}/{self.penalty}/{aim}"

    @property
    def fields(self) -> Record:
        """For a request to the JVM."""
        return {
            "file": str(self.matrix.file),
            "degree": self.matrix.degree,
            "penalty": self.penalty,
        }

    def stored(self, engine: str) -> Record:
        """For a request to load. Only groups change how the matrix is stored."""
        layout = "group" if self.penalty == "group" else "l1"
        return self.fields | {"engine": engine, "penalty": layout}


# Shapes, densities and rho ratios from the paper's Tables 3 and 4.
E2006 = (
    ("E2006.test", "text-5M", 3308, 150358, 0.0092, (0.08, 0.06)),
    ("E2006.train", "text-20M", 16087, 150360, 0.0083, (0.1, 0.09)),
    ("log1p.E2006.test", "text-23M", 3308, 4272226, 0.0016, (0.08, 0.06)),
    ("log1p.E2006.train", "text-96M", 16087, 4272227, 0.0014, (0.1, 0.09)),
)
# Rho ratios that give about so many non-zeros. They are fixed, so that versions can be compared.
RATIOS = {
    "text-5M": {100: 0.0778, 1400: 0.01717},
    "text-20M": {100: 0.3537, 1400: 0.1867, 3000: 0.1589},
    "text-23M": {100: 0.1747, 1400: 0.0602},
    "text-96M": {100: 0.1981, 1400: 0.1213},
    "abalone7": {300: 0.1814},
    "space_ga9": {300: 0.1396},
    "dense-24M": {3000: 0.1571},
}


def _choosing(family: str, matrix: Matrix, non_zeros: int) -> Instance:
    ratio = RATIOS.get(matrix.name, {}).get(non_zeros)
    return Instance(family, matrix, rho_ratio=ratio, non_zeros=non_zeros)


@dataclass(frozen=True)
class Catalogue:
    shared: Path
    cache: Path
    e2006: Path | None

    def polynomial(self, data: str, degree: int) -> Matrix:
        return Matrix(f"{data}{degree}", self.shared / "data" / f"{data}_scale", degree)

    def generated(self, name: str, recipe: Recipe) -> Matrix:
        return Matrix(name, self.cache / f"{name}.svm", recipe=recipe)

    def text(self, position: int) -> Matrix:
        _, name, rows, columns, density, _ = E2006[position]
        return self.generated(name, Recipe(rows, columns, round(rows * columns * density)))

    def scaling_pair(self) -> list[Instance]:
        """The largest text-like shape with a tenth of its columns and entries, and with all."""
        _, _, rows, columns, density, _ = E2006[-1]
        tenth = Recipe(rows, columns // 10, round(rows * columns * density / 10))
        matrices = [self.generated("text-10M", tenth), self.text(-1)]
        return [_choosing("text", matrix, 100) for matrix in matrices]

    def instances(self) -> list[Instance]:
        """Those on one matrix are adjacent, so that it is loaded once."""
        instances = self._references() + self._texts()
        for data, degree in (("abalone", 7), ("space_ga", 9)):
            instances.append(_choosing("tall", self.polynomial(data, degree), 300))
        dense = self.generated("dense-24M", Recipe(4000, 6000, terms=2000))
        instances += [_choosing("active", matrix, 3000) for matrix in (self.text(1), dense)]
        small = self.polynomial("mpg", 7)
        instances += [Instance("small", small, penalty, 0.1) for penalty in PENALTIES]
        order = list(dict.fromkeys(instance.matrix for instance in instances))
        return sorted(instances, key=lambda instance: order.index(instance.matrix))

    def _references(self) -> list[Instance]:
        with (self.shared / "references.tsv").open() as table:
            return [
                Instance(
                    "reference",
                    self.polynomial(row["data"].removesuffix("_scale"), int(row["degree"])),
                    row["penalty"],
                    float(row["rho_ratio"]),
                    lambda_ratio=float(row["lambda_ratio"]),
                    objective=float(row["objective"]),
                )
                for row in csv.DictReader(table, delimiter="\t")
            ]

    def _texts(self) -> list[Instance]:
        instances = []
        for position, (real, *_, ratios) in enumerate(E2006):
            if self.e2006 is None:
                matrix = self.text(position)
                instances += [_choosing("text", matrix, count) for count in (100, 1400)]
                continue
            if not (self.e2006 / real).is_file():
                raise SystemExit(f"{self.e2006} has no file {real}; unpack all four sets there")
            matrix = Matrix(real, self.e2006 / real)
            instances += [Instance("text", matrix, rho_ratio=ratio) for ratio in ratios]
        return instances
