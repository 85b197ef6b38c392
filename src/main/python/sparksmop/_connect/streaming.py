"""Fetches a DataFrame in Arrow batches, for `internal.bridge.StreamedRows` to read."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import StringType, StructType

from sparksmop._connect import columns
from sparksmop._stages import Source

LIMIT_VARIABLE = "SMOP_STREAMED_BYTES"
_USUAL_LIMIT = 2e9
_SAMPLED_ROWS = 1000
_BYTES_AN_ENTRY = 12
_BYTES_A_ROW = 64
# Of a character, for each length of phrase.
_BYTES_A_CHARACTER = 4
# The matrix goes on to the JVM in slices of about so many bytes.
_SLICE_BYTES = 1 << 22

Arrays = Iterable[NDArray[Any]]


def streamed(
    source: Source, labels: list[str], params: dict[str, Any], declared: dict[str, list[Any]]
) -> tuple[dict[str, Any], Arrays]:
    """Further fields for a request, and the arrays that follow it."""
    if source.by_column:
        return _by_column(source.dataset, *source.by_column)
    schema = source.dataset.schema
    usual = {name: declared[name][1] for name in ("featuresCol", "censorCol", "ngrams")}
    text = params.get("textCol")
    # Beside text, the features column may be absent unless it is set.
    absent = text and usual["featuresCol"] not in schema.fieldNames()
    vector = params.get("featuresCol", None if absent else usual["featuresCol"])
    events = {"censorCol": usual["censorCol"]} if params.get("loss", "").lower() == "cox" else {}
    wanted = _beside_features(events | params, labels, schema)
    size = F.lit(_BYTES_A_ROW)
    if vector:
        wanted["features"] = columns.features(vector, schema)
        size += _BYTES_AN_ENTRY * F.coalesce(F.array_size(wanted["features"]["values"]), F.lit(0))
    if text:
        wanted["text"] = F.coalesce(columns.checked("textCol", text, schema, StringType), F.lit(""))
        size += _BYTES_A_CHARACTER * (usual | params)["ngrams"] * F.length(wanted["text"])
    table, slice_rows = _fetch(source.dataset, wanted, size)

    by_row, cells = _by_row(table)
    header = {
        "rowArrays": list(by_row),
        "columns": _width(table, vector) if vector else 0,
        "sparse": True,
        "attributeNames": columns.attribute_names(vector, schema) if vector else {},
        "foldCells": cells.get("foldGroups", []),
        "strata": cells.get("strata", []),
    }
    batches = [batch for batch in table.to_batches(slice_rows) if len(batch)]
    documents = (json.dumps(batch["text"].to_pylist()).encode() for batch in batches if text)
    return header, chain(
        by_row.values(),
        _labels(table, labels),
        chain.from_iterable(map(_compressed_rows, batches)),
        (np.frombuffer(own, np.uint8) for own in documents),
    )


def _beside_features(
    params: dict[str, Any], labels: list[str], schema: StructType
) -> dict[str, Column]:
    """Under the names that a request gives to the arrays."""
    if len(set(labels)) < max(1, len(labels)):
        raise ValueError(f"name each label once, but the labels are {labels}")
    wanted = {f"label{k}": columns.number("labelCol", one, schema) for k, one in enumerate(labels)}
    for array, param in [
        ("weights", "weightCol"),
        ("offsets", "offsetCol"),
        ("events", "censorCol"),
    ]:
        if params.get(param):
            wanted[array] = columns.number(param, params[param], schema)
    for array, param in [
        ("foldGroups", "foldByCol"),
        ("foldGroups", "timeByCol"),
        ("strata", "strataCol"),
    ]:
        if params.get(param):
            wanted[array] = columns.checked(param, params[param], schema).cast("string")
    return wanted


def _fetch(dataset: DataFrame, wanted: dict[str, Column], size: Column) -> tuple[Any, int]:
    """The columns as an Arrow table, and the rows of a slice. `size` is a row's bytes."""
    limit = float(os.environ.get(LIMIT_VARIABLE, _USUAL_LIMIT))
    each = dataset.limit(_SAMPLED_ROWS).select(F.avg(size)).collect()[0][0] or 1
    # Counting stops at the first row too many.
    most_rows = min(int(limit / each), np.iinfo(np.int32).max - 1)
    if dataset.limit(most_rows + 1).count() > most_rows:
        raise ValueError(
            "This Spark Connect server lacks the spark-smop jar, so the rows would be fitted in "
            f"this process, which takes up to {limit:,.0f} bytes: about {most_rows:,} such rows. "
            "There are more. Put the jar on the server, or on Databricks use compute in dedicated "
            f"access mode. If this machine has several times the memory, raise {LIMIT_VARIABLE}."
        )
    table = dataset.select(*(column.alias(name) for name, column in wanted.items())).toArrow()
    return table, max(1, int(_SLICE_BYTES / each))


def _by_row(table: Any) -> tuple[dict[str, NDArray[np.float64]], dict[str, list[str]]]:
    """An array of words travels as places among its distinct cells, which come second."""
    arrays, cells = {}, {}
    for name in ("weights", "offsets", "events"):
        if name in table.column_names:
            arrays[name] = _numbers(table[name])
            _require(np.isfinite(arrays[name]), f"the {name} need a finite number")
    if "events" in arrays:
        _require(np.isin(arrays["events"], (0, 1)), "the events need 0 or 1")
    for name, what in [("foldGroups", "the column that folds go by"), ("strata", "strataCol")]:
        if name in table.column_names:
            _require(_numbers(table[name].is_valid()) > 0, f"{what} needs a value")
            coded = table[name].combine_chunks().dictionary_encode()
            arrays[name], cells[name] = _numbers(coded.indices), coded.dictionary.to_pylist()
    return arrays, cells


def _labels(table: Any, names: list[str]) -> list[NDArray[np.float64]]:
    """Only one label among several may have gaps."""
    labels = [_numbers(table[f"label{k}"]) for k in range(len(names))]
    for name, label in zip(names, labels, strict=True):
        known = ~np.isinf(label) if names[1:] else np.isfinite(label)
        _require(known, f"the label '{name}' needs a finite number")
    return labels


def _width(table: Any, name: str) -> int:
    sizes = _numbers(table["features"].flatten()[0])
    _require(sizes >= 0, f"column '{name}' needs features")
    _require(sizes == sizes[:1], f"column '{name}' needs as many features as its first row has")
    return int(sizes.max(initial=0))


def _compressed_rows(batch: Any) -> Iterator[NDArray[Any]]:
    """The three arrays of a CSR matrix."""
    if "features" not in batch.schema.names:
        yield from (np.zeros(len(batch) + 1, "<i4"), np.zeros(0, "<i4"), np.zeros(0))
        return
    _, indices, values = batch["features"].flatten()
    lengths = values.value_lengths().to_numpy()
    starts = np.concatenate([[0], np.cumsum(lengths)])
    places = np.arange(starts[-1]) - np.repeat(starts[:-1], lengths)
    places[np.repeat(_numbers(indices.is_valid()) > 0, lengths)] = indices.flatten().to_numpy()
    yield from (starts.astype("<i4"), places.astype("<i4"), _numbers(values.flatten()))


def _by_column(
    dataset: DataFrame, names: str, values: str, labels: list[float]
) -> tuple[dict[str, Any], Arrays]:
    wanted = {
        "name": columns.checked("nameCol", names, dataset.schema).cast("string"),
        "features": columns.features(values, dataset.schema, "valuesCol"),
    }
    table, _ = _fetch(dataset, wanted, F.lit(_BYTES_A_ROW + _BYTES_AN_ENTRY * len(labels)))
    if _width(table, values) != len(labels):
        raise ValueError(f"column '{values}' needs a value for each of the {len(labels)} labels")
    matrix = np.zeros((len(labels), len(table)))
    first = 0
    for batch in table.to_batches():
        starts, places, entries = _compressed_rows(batch)
        matrix[places, first + np.repeat(np.arange(len(batch)), np.diff(starts))] = entries
        first += len(batch)
    b = np.array(labels)
    _require(np.isfinite(b), "the labels need a finite number")
    header = {
        "rowArrays": [],
        "columns": len(table),
        "sparse": False,
        "attributeNames": dict(enumerate(table["name"].to_pylist())),
    }
    return header, [b, *np.array_split(matrix, min(len(b), 1 + matrix.nbytes // _SLICE_BYTES))]


def _numbers(array: Any) -> NDArray[np.float64]:
    """A null becomes NaN."""
    return np.ascontiguousarray(array.to_numpy(zero_copy_only=False), dtype="<f8")


def _require(holds: NDArray[np.bool_], need: str) -> None:
    if not holds.all():
        raise ValueError(f"{need} in every row, unlike row {np.argmin(holds) + 1:,}")
