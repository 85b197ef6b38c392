"""Reads a frame as the command line read the table that a stored model was fitted to."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from sparksmop.sklearn._phrases import StoredText

# These two are the rules of `internal.cell.LevelName`.
_GAP = re.compile(r"|nan|#?n/?a|null|\\n", re.IGNORECASE)
_TRAILING_ZEROS = re.compile(r"(-?\d+)\.0*|(-?\d+\.\d*[1-9])0+")


@dataclass(frozen=True)
class StoredColumns:
    """The columns of A that a model reads.

    :param names: a column's own name, `category=level` for an indicator, or `text:phrase`
    :param means: what a missing number of each column is given
    """

    names: list[str]
    categories: list[str]
    means: dict[str, float]
    text: StoredText | None = None

    @staticmethod
    def read_each(models: list[StoredColumns], X: Any) -> list[Any]:
        """A matrix for each model of one folder. What they share is read once."""
        union = StoredColumns(
            list(dict.fromkeys(name for model in models for name in model.names)),
            list(dict.fromkeys(name for model in models for name in model.categories)),
            {name: mean for model in models for name, mean in model.means.items()},
            models[0].text,
        )
        matrix, names = union._read(X)
        places = {name: place for place, name in enumerate(names)}
        return [matrix[:, [places[name] for name in model.names]] for model in models]

    def _read(self, X: Any) -> tuple[Any, list[str]]:
        """The matrix, and the names of its columns."""
        frame, rows = self._by_name(X), len(X)
        sources = {name: self._source(name, frame) for name in self.names}
        if missing := [source for source in sources.values() if source not in frame]:
            raise ValueError(f"X lacks columns that the model reads, such as {missing[0]!r}")
        names = [name for name in self.names if not (self.text and self.text.column_of(name))]
        parts = [self._plain({name: sources[name] for name in names}, frame, rows)]
        for column in self.text.columns if self.text else []:
            own = [name for name in self.names if sources[name] == column]
            if own and self.text:
                phrases = [name[len(column) + 1 :] for name in own]
                parts.append(self.text.cells(frame[column](), phrases))
                names += own
        return (sparse.hstack(parts, format="csc") if parts[1:] else parts[0]), names

    def _by_name(self, X: Any) -> dict[str, Callable[[], Any]]:
        """What gives each column's cells. A plain list is the documents of the only text."""
        if hasattr(X, "columns"):
            return {str(column): partial(X.__getitem__, column) for column in X.columns}
        if not self.text or len(self.text.columns) > 1 or np.ndim(np.asarray(X, object)) != 1:
            raise ValueError("X must be a frame, or for a model of one text a list of documents")
        return {self.text.columns[0]: lambda: X}

    def _plain(
        self, sources: dict[str, str], frame: dict[str, Callable[[], Any]], rows: int
    ) -> NDArray[np.float64]:
        """The numbers and the indicators."""
        used = np.empty((rows, len(sources)))
        levels: dict[str, NDArray[Any]] = {}
        for place, (name, source) in enumerate(sources.items()):
            cells = np.asarray(frame[source]())
            if source == name:
                used[:, place] = self._numbers(name, cells)
                continue
            if source not in levels:
                levels[source] = np.array([level(cell) for cell in cells], dtype=object)
            used[:, place] = levels[source] == name[len(source) + 1 :]
            if name == f"{source}=None" and not used[:, place].any() and "NA" in levels[source]:
                warnings.warn(
                    f"The model has the level {name}, which pandas.read_csv turns into a gap "
                    "unless it is given keep_default_na=False.",
                    stacklevel=6,
                )
        return used

    def _source(self, name: str, present: dict[str, Any]) -> str:
        """The frame's column behind a column of A."""
        if self.text and (column := self.text.column_of(name)):
            return column
        categories = (category for category in self.categories if name.startswith(f"{category}="))
        return name if name in present else next(categories, name)

    def _numbers(self, name: str, cells: NDArray[Any]) -> NDArray[np.float64]:
        try:
            numbers = np.array(
                cells if cells.dtype.kind in "biuf" else [*map(_number, cells)], float
            )
        except ValueError as error:
            raise ValueError(f"column {name!r} must hold numbers: {error}") from None
        numbers[np.isnan(numbers)] = self.means.get(name, np.nan)
        if not np.isfinite(numbers).all():
            row = np.argmin(np.isfinite(numbers))
            raise ValueError(f"column {name!r} has no finite number in the row at index {row}")
        return numbers


def level(cell: object) -> str:
    """A category's value, spelled alike whichever program wrote it: 2.0 is 2, and TRUE is true."""
    text = str(cell).strip()
    if cell is None or text == "<NA>" or _GAP.fullmatch(text):
        return "NA"
    if zeros := _TRAILING_ZEROS.fullmatch(text):
        return zeros[1] or zeros[2]
    return text.lower() if text.lower() in ("true", "false") else text


def _number(cell: object) -> float:
    text = level(cell)
    return float({"NA": np.nan, "true": 1, "false": 0}.get(text, text))
