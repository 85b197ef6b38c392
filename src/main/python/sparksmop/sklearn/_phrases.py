"""Finds a stored model's phrases in text, by the rules of `internal.phrase.Tokenizer`."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
from scipy import sparse


@dataclass(frozen=True)
class _Unicode:
    """From unicode.txt, which no Python's edition of Unicode changes."""

    word: re.Pattern[str]
    unbroken: re.Pattern[str]
    final_sigma: re.Pattern[str]
    lower: dict[int, int | str]


@cache
def _unicode() -> _Unicode:
    classes = {"word": "", "blank": ""}
    lower: dict[int, int | str] = {}
    for line in files("sparksmop").joinpath("unicode.txt").read_text(encoding="ascii").splitlines():
        kind, *cells = line.split()
        if kind == "upper":
            first, last, step, shift = map(int, cells)
            lower |= {upper: upper + shift for upper in range(first, last + 1, step)}
        elif kind != "#":
            classes[kind] += "\\U{:08x}-\\U{:08x}".format(*map(int, cells))
    word = f"[{classes['word']}]"
    return _Unicode(
        re.compile(f"{word}+"),
        re.compile(f"[^{classes['blank']}]+"),
        re.compile(f"Σ(?<={word}Σ)(?!{word})"),
        lower | {ord("İ"): "i\u0307"},
    )


@dataclass(frozen=True)
class StoredText:
    """A model's columns of free text, and its way of cutting them."""

    columns: list[str]
    tokens: str
    ngrams: int
    value: str

    def column_of(self, name: str) -> str | None:
        """The text column that a column of A counts a phrase of."""
        return next((column for column in self.columns if name.startswith(f"{column}:")), None)

    def cells(self, documents: Iterable[object], phrases: Sequence[str]) -> Any:
        """A sparse matrix with a row for each document, and a column for each phrase."""
        places = {phrase: place for place, phrase in enumerate(phrases)}
        columns: list[int] = []
        counts: list[int] = []
        starts = [0]
        for document in documents:
            found = Counter(map(places.get, self._phrases(_text(document))))
            columns += (place for place in found if place is not None)
            counts += (count for place, count in found.items() if place is not None)
            starts.append(len(columns))
        values = np.array(counts, dtype=np.float64)
        by_rule = {"log": np.log1p(values), "count": values, "presence": np.sign(values)}
        return sparse.csr_array(
            (by_rule[self.value], columns, starts), shape=(len(starts) - 1, len(phrases))
        )

    def _phrases(self, document: str) -> Iterable[str]:
        rules = _unicode()
        lowered = rules.final_sigma.sub("ς", document).translate(rules.lower)
        tokens = (rules.word if self.tokens == "words" else rules.unbroken).findall(lowered)
        joint = " "
        if self.tokens == "characters":
            tokens, joint = list(" ".join(tokens)), ""
        for length in range(1, self.ngrams + 1):
            yield from map(joint.join, zip(*(tokens[k:] for k in range(length)), strict=False))


def _text(cell: object) -> str:
    """A gap is an empty document."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bytes | list | tuple):
        raise TypeError(f"a document must be a str, but one is of the type {type(cell).__name__}")
    return "" if cell is None or str(cell) in ("nan", "<NA>") else str(cell)
