"""A result whose JVM is out of reach, as on Spark Connect. `internal.stage.Snapshots` writes it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from pyspark.sql import DataFrame, SparkSession


class Snapshot:
    """Answers the calls that the Java object would, from its recorded fields."""

    def __init__(self, fields: dict[str, Any]) -> None:
        self.fields = fields

    def __getattr__(self, method: str) -> Callable[[], Any]:
        if method not in self.__dict__.get("fields", ()):
            raise AttributeError(method)
        return lambda: _wrapped(self.fields[method])

    def frame(self, method: str) -> DataFrame:
        table = self.fields[method]
        # JSON spells a number that is not finite as text.
        numeric = [column.endswith(" double") for column in table["columns"].split(",")]
        rows = [
            [
                float(cell) if is_number and cell is not None else cell
                for cell, is_number in zip(row, numeric, strict=True)
            ]
            for row in table["rows"]
        ]
        return SparkSession.active().createDataFrame(rows, table["columns"])


def _wrapped(value: Any) -> Any:
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return [Snapshot(each) for each in value]
    return Snapshot(value) if isinstance(value, dict) else value
