"""Gathers the warnings of a fit's labels."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

# A list such as "points 3, 7 to 9", or any other number.
_FIGURES = re.compile(r"(point|fold)s? \d+((, | to )\d+)*|\d[\d.,]*(e[-+]?\d+)?")


def gathered(by_label: Iterable[tuple[str, list[str]]]) -> Iterator[str]:
    """One message for all warnings that differ only in their figures, which names their labels."""
    alike: dict[str, list[tuple[str, str]]] = {}
    for label, warnings in by_label:
        for warning in warnings:
            alike.setdefault(_FIGURES.sub("#", warning), []).append((label, warning))
    for group in alike.values():
        labels, texts = zip(*group, strict=True)
        if len(labels) == 1:
            yield f"For {labels[0]}, {texts[0]}"
        elif len(set(texts)) == 1:
            yield f"For {len(labels)} labels ({', '.join(labels)}), {texts[0]}"
        else:
            yield (
                f"For {len(labels)} labels ({', '.join(labels)}), {texts[0].rstrip('.')}. "
                f"The figures are those of {labels[0]}; summary_ has each label's own warnings."
            )
