"""Reads a frame as the command line read the table that a stored model was fitted to."""

from __future__ import annotations

import re
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

# These two are the rules of `internal.cell.LevelName`.
_GAP = re.compile(r"|nan|#?n/?a|null|\\n", re.IGNORECASE)
_TRAILING_ZEROS = re.compile(r"(-?\d+)\.0*|(-?\d+\.\d*[1-9])0+")


@dataclass(frozen=True)
class StoredColumns:
    """The columns of A that a model reads.

    :param names: a column's own name, or `category=level` for an indicator
    :param means: what a missing number of each column is given
    """

    names: list[str]
    categories: list[str]
    means: dict[str, float]

    def read(self, frame: Any) -> NDArray[np.float64]:
        present = {str(column): column for column in frame.columns}
        sources = [self._source(name, present) for name in self.names]
        if missing := [source for source in sources if source not in present]:
            raise ValueError(f"X lacks columns that the model reads, such as {missing[0]!r}")
        used = np.empty((len(frame), len(self.names)))
        levels: dict[str, NDArray[Any]] = {}
        for place, (name, source) in enumerate(zip(self.names, sources, strict=True)):
            cells = np.asarray(frame[present[source]])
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
                    stacklevel=4,
                )
        return used

    def _source(self, name: str, present: dict[str, Any]) -> str:
        """The frame's column behind a column of A."""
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
