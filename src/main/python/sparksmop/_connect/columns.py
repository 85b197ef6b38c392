"""Finds and checks the columns that a stage's Params name."""

from __future__ import annotations

from typing import Any

from pyspark.errors import IllegalArgumentException
from pyspark.ml.linalg import VectorUDT
from pyspark.sql import Column
from pyspark.sql import functions as F
from pyspark.sql.types import ArrayType, BooleanType, NumericType, StringType, StructType


def named(name: str) -> Column:
    """The column of exactly this name, whatever dots or backquotes it has."""
    return F.col("`" + name.replace("`", "``") + "`")


def optional(stage: Any, param: str) -> str | None:
    """None where the Param is unset or empty, or the stage has none such."""
    known = stage.hasParam(param) and stage.isDefined(param)
    return (stage.getOrDefault(param) or None) if known else None


def checked(param: str, name: str, schema: StructType, *types: type) -> Column:
    """With no types, it may hold anything."""
    if name not in schema.fieldNames():
        raise IllegalArgumentException(
            f"{param} is '{name}', but the data has only {schema.simpleString()}"
        )
    if types and not isinstance(schema[name].dataType, types):
        raise _wrong_type(param, name, schema, "strings" if StringType in types else "numbers")
    return named(name)


def number(param: str, name: str, schema: StructType) -> Column:
    return checked(param, name, schema, NumericType, BooleanType).cast("double")


def features(name: str, schema: StructType, param: str = "featuresCol") -> Column:
    """As a struct of size, indices and values. A dense row has no indices."""
    column, kind = checked(param, name, schema), schema[name].dataType
    if isinstance(kind, VectorUDT):
        parts = F.unwrap_udt(column)
        indices, values = parts["indices"], parts["values"]
        size = F.coalesce(parts["size"], F.array_size(values))
    elif isinstance(kind, ArrayType) and isinstance(kind.elementType, NumericType):
        indices, values = F.lit(None).cast("array<int>"), column.cast("array<double>")
        size = F.array_size(values)
    else:
        raise _wrong_type(param, name, schema, "vectors or arrays of numbers")
    return F.struct(size.alias("size"), indices.alias("indices"), values.alias("values"))


def attribute_names(name: str, schema: StructType) -> dict[int, str]:
    """Those that VectorAssembler and its like give to a vector's entries."""
    by_kind = schema[name].metadata.get("ml_attr", {}).get("attrs", {})
    return {one["idx"]: one["name"] for own in by_kind.values() for one in own if "name" in one}


def require_new(param: str, name: str, schema: StructType) -> None:
    if name.lower() in map(str.lower, schema.fieldNames()):
        raise IllegalArgumentException(
            f"the column '{name}' already exists; drop it or set another {param}"
        )


def _wrong_type(param: str, name: str, schema: StructType, contents: str) -> Exception:
    found = schema[name].dataType.simpleString()
    return IllegalArgumentException(
        f"{param} '{name}' must hold {contents}, but its type is {found}"
    )
