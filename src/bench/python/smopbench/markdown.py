"""Tables, figures in words, and the marked places in a page that they go to."""

import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from .store import Record

UNMEASURED = "Not measured on this version."


def number(value: float | None) -> str:
    """Two or three significant digits."""
    if value is None:
        return ""
    if value >= 100:
        return f"{value:,.0f}"
    if value <= 0:
        return "0"
    return f"{value:.{max(0, 1 + (value >= 1) - math.floor(math.log10(value)))}f}"


def megabytes(size: float | None) -> str:
    return "" if size is None else number(size / 1e6)


def count(value: int | None) -> str:
    return "" if value is None else f"{value:,}"


def scientific(value: float | None) -> str:
    if value is None:
        return ""
    return "0" if value <= 0 else f"{value:.0e}".replace("e-0", "e-").replace("e+00", "")


def seconds(record: Record) -> str:
    if record.get("outcome") == "stopped":
        return f"> {record['limit']:g} (stopped)"
    if record.get("outcome") in ("missed", "unproved"):
        return str(record["outcome"])
    return number(record.get("seconds"))


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Leaves out the rows that hold nothing but their name, and the columns that are empty."""
    cells = ([str(cell) for cell in row] for row in rows)
    body = [row for row in cells if any(row[1:])]
    if not body:
        return UNMEASURED
    kept = [column for column in range(len(header)) if any(row[column] for row in body)]
    lines = [header, ["---"] * len(header), *body]
    return "\n".join(f"| {' | '.join(line[column] for column in kept)} |" for line in lines)


def paragraphs(*parts: str) -> str:
    return "\n\n".join(part for part in parts if part and part != UNMEASURED) or UNMEASURED


def fill(page: Path, sections: dict[str, str]) -> None:
    """Replaces what stands between <!-- NAME --> and <!-- /NAME -->."""
    text = page.read_text()
    for name, content in sections.items():
        place = re.search(f"<!-- {name} -->(.*?)<!-- /{name} -->", text, re.S)
        if place is None:
            raise SystemExit(f"{page} lacks the markers <!-- {name} --> and <!-- /{name} -->")
        text = f"{text[: place.start(1)]}\n{content}\n{text[place.end(1) :]}"
    page.write_text(text)
