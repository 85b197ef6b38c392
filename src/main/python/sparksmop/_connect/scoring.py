"""A saved model's linear predictors, as plain SQL expressions that any server can run."""

from __future__ import annotations

import json
import re
import zlib
from collections.abc import Callable
from importlib.resources import files
from typing import Any
from unicodedata import normalize

import numpy as np
from pyspark.errors import IllegalArgumentException
from pyspark.sql import Column
from pyspark.sql import functions as F
from pyspark.sql.types import NumericType, StringType, StructType

from sparksmop._connect import columns
from sparksmop._monomials import factors

# Spark searches a map from end to end, so a table is cut into maps of about so many keys.
_KEYS_A_BUCKET = 4


class Scorer:
    """From the JSON of `internal.stage.ModelData`.

    A row's predictors are the sum of its hits. A hit is a term's value in the row, with the term's
    coefficient in each output.
    """

    def __init__(self, saved: dict[str, Any]) -> None:
        model = saved.get("refitted", saved["penalized"])
        self.intercepts: list[float] = np.atleast_1d(model["intercept"]).tolist()
        self.width, self.degree = saved["numFeatures"], saved["polyDegree"]
        self.weights: dict[int, list[float]] = {}
        for index, value in zip(model["indices"], model["values"], strict=True):
            term, output = divmod(index, len(self.intercepts))
            self.weights.setdefault(term, [0.0] * len(self.intercepts))[output] = value
        self._names = {int(place): name for place, name in saved["featureNames"].items()}
        self._table = saved.get("table")
        self._text = (self._table or saved).get("text")
        self._entries = saved.get("firstPhrase", self.width)

    def of_vector(self, features: Any) -> Any:
        """For one row, with no offset."""
        if "text" in (self._table or {}) or self._entries < self.width:
            raise RuntimeError("this model reads text, which a vector lacks; use transform")
        if len(features) != self.width:
            raise IllegalArgumentException(self._wrong_width() + str(len(features)))
        total = np.array(self.intercepts)
        for term, weights in self.weights.items():
            total += np.multiply(weights, np.prod([features[j] for j in self._factors(term)]))
        return total

    def of_rows(self, stage: Any, schema: StructType) -> Column:
        """An array for each row. As in SQL, a null number that is read gives null."""
        start = F.array(*map(F.lit, self.intercepts))
        if name := columns.optional(stage, "offsetCol"):
            offset = columns.number("offsetCol", name, schema)
            start = F.transform(start, lambda intercept: intercept + offset)
        documents = [stage.getTextCol()] if self._text and not self._table else self._text_columns()
        hits = [
            self._phrase_hits(columns.checked("textCol", given, schema, StringType), fitted)
            for given, fitted in zip(documents, self._text_columns(), strict=True)
        ]
        if self._entries:
            hits.append(self._entry_hits(stage.getFeaturesCol(), schema))
        scores = F.aggregate(
            F.concat(*hits),
            start.cast("array<double>"),  # Which may hold a null.
            lambda sums, hit: F.zip_with(sums, hit["weights"], lambda a, w: a + w * hit["value"]),
        )
        return _let(scores, lambda own: F.when(~F.exists(own, F.isnull), own))

    def _factors(self, term: int) -> list[int]:
        return factors(term, self.width, self.degree)

    def _wrong_width(self) -> str:
        return f"the model has {self._entries} features, but a row has "

    def _text_columns(self) -> list[str]:
        return list(self._text["columns"]) if self._text else []

    def _text_of(self, term: int) -> str | None:
        """The text column that a term counts a phrase of."""
        name = self._names.get(term, "") if self._table or term >= self._entries else ""
        return next((own for own in self._text_columns() if name.startswith(f"{own}:")), None)

    def _entry_hits(self, name: str, schema: StructType) -> Column:
        terms = {term: own for term, own in self.weights.items() if not self._text_of(term)}
        if self._table is not None and name not in schema.fieldNames():
            used = sorted({place for term in terms for place in self._factors(term)})
            cells = F.array(*(self._cell(self._names[place], schema) for place in used))
            places = {place: at for at, place in enumerate(used)}
            return _let(
                cells.cast("array<double>"),
                lambda own: self._term_hits(terms, lambda at: F.get(own, at), places.__getitem__),
            )
        vector = columns.features(name, schema)
        self._check_places(name, columns.attribute_names(name, schema))
        return _let(vector, lambda own: self._vector_hits(terms, own))

    def _vector_hits(self, terms: dict[int, list[float]], vector: Column) -> Column:
        size, indices, values = vector["size"], vector["indices"], vector["values"]
        dense = self._term_hits(terms, lambda place: F.get(values, place))
        if self.degree:
            sparse = self._term_hits(
                terms,
                lambda place: F.coalesce(
                    F.get(values, F.array_position(indices, place).cast("int") - 1), F.lit(0.0)
                ),
            )
        else:
            weights = _lookup({str(term): own for term, own in terms.items()})
            every = F.zip_with(indices, values, lambda j, one: _hit(weights(j.cast("string")), one))
            sparse = F.filter(every, lambda hit: hit["weights"].isNotNull())
        # A folder does not say how many entries come before its phrases.
        fits = F.lit(True) if self._table and self._text else size == self._entries
        refusal = F.raise_error(F.concat(F.lit(self._wrong_width()), size.cast("string")))
        hits = F.when(indices.isNull(), dense).otherwise(sparse)
        return F.when(size.isNull(), None).when(fits, hits).otherwise(refusal)

    def _term_hits(
        self,
        terms: dict[int, list[float]],
        entry: Callable[[Column], Column],
        place_of: Callable[[int], int] = int,
    ) -> Column:
        listed = [
            {"factors": [*map(place_of, self._factors(term))], "weights": weights}
            for term, weights in terms.items()
        ]
        return F.transform(
            literal(listed, "array<struct<factors: array<int>, weights: array<double>>>"),
            lambda term: _hit(
                term["weights"],
                F.aggregate(term["factors"], F.lit(1.0), lambda product, j: product * entry(j)),
            ),
        )

    def _check_places(self, column: str, given: dict[int, str]) -> None:
        """Refuses new data in which a feature known by name has moved."""
        present = set(given.values())
        for place, name in self._names.items():
            if name in present and given.get(place) != name:
                raise IllegalArgumentException(
                    f"the model expects '{name}' at index {place} of '{column}'; "
                    "assemble the features in the order used for training"
                )

    def _cell(self, name: str, schema: StructType) -> Column:
        """A column of the table that a result folder was fitted to, or a level's indicator."""
        table: Any = self._table
        categories = (own for own in table["categories"] if name.startswith(f"{own}="))
        source = name if name in schema.fieldNames() else next(categories, name)
        cell = columns.checked("a column of the model", source, schema)
        word = level(F.regexp_replace(cell.cast("string"), r"^\s+|\s+$", ""))
        if source != name:
            # SQL cannot normalise text, so both usual forms of an accent count.
            forms = {normalize(form, name[len(source) + 1 :]) for form in ("NFC", "NFD")}
            return word.isin(sorted(forms)).cast("double")
        if not isinstance(schema[name].dataType, NumericType):
            refusal = F.concat(F.lit(f"the column '{name}' must hold numbers, but has "), word)
            digits = F.when(word == "true", "1").when(word == "false", "0").otherwise(word)
            parsed = F.coalesce(digits.try_cast("double"), F.raise_error(refusal))
            cell = F.when(word != "NA", parsed)
        number = cell.cast("double")
        return F.coalesce(F.when(~F.isnan(number), number), F.lit(table["means"].get(name)))

    def _phrase_hits(self, document: Column, column: str) -> Column:
        rules: Any = self._text
        own = [term for term in self.weights if self._text_of(term) == column]
        weights = _lookup({self._names[t][len(column) + 1 :]: self.weights[t] for t in own})
        cell = {"log": F.log1p, "count": F.abs, "presence": F.signum}[rules["value"]]

        def counted(found: Column) -> Column:
            def hit(phrase: Column) -> Column:
                count = F.array_size(found) - F.array_size(F.array_remove(found, phrase))
                return _hit(weights(phrase), cell(count.cast("double")))

            return F.transform(F.array_distinct(found), hit)

        phrases = _phrases(F.coalesce(document, F.lit("")), rules["tokens"], rules["ngrams"])
        return _let(F.filter(phrases, lambda phrase: weights(phrase).isNotNull()), counted)


def literal(value: Any, kind: str) -> Column:
    """One expression however large it is, which Spark reads once."""
    return F.from_json(F.lit(json.dumps(value)), kind)


def level(cell: Column) -> Column:
    """A category's value, by the rules of `internal.cell.LevelName`."""
    text = F.coalesce(cell.cast("string"), F.lit(""))
    return (
        F.when(text.rlike(r"(?i)^(|nan|#?n/?a|null|\\n)$"), "NA")
        .when(text.rlike("(?i)^(true|false)$"), F.lower(text))
        .otherwise(F.regexp_replace(text, r"^(?:(-?\d+)\.0*|(-?\d+\.\d*[1-9])0+)$", "$1$2"))
    )


def _phrases(document: Column, kind: str, ngrams: int) -> Column:
    """As `internal.phrase.Tokenizer` cuts them, but by the server's edition of Unicode."""
    table = files("sparksmop").joinpath("unicode.txt").read_text(encoding="ascii")
    runs = re.findall(r"^blank (\d+) (\d+)", table, re.MULTILINE)
    blanks = "".join(f"\\x{{{int(first):x}}}-\\x{{{int(last):x}}}" for first, last in runs)
    token = r"[\p{L}\p{M}\p{Nd}]+" if kind == "words" else f"[^{blanks}]+"
    tokens, joint = F.regexp_extract_all(F.lower(document), F.lit(token), 0), " "
    if kind == "characters":
        tokens, joint = F.regexp_extract_all(F.array_join(tokens, " "), F.lit("(?s)."), 0), ""

    def of_length(own: Column, length: int) -> Column:
        return F.transform(
            own,
            lambda _, first: F.when(
                first + length <= F.array_size(own),
                F.array_join(F.slice(own, first + 1, length), joint),
            ),
        )

    return _let(
        tokens, lambda own: F.concat(own, *(of_length(own, n + 1) for n in range(1, ngrams)))
    )


def _lookup(table: dict[str, list[float]]) -> Callable[[Column], Column]:
    """It gives null for a key that the table lacks."""
    buckets: list[dict[str, list[float]]] = [{} for _ in range(1 + len(table) // _KEYS_A_BUCKET)]
    for key, value in table.items():
        buckets[zlib.crc32(key.encode()) % len(buckets)][key] = value
    maps = literal(buckets, "array<map<string, array<double>>>")
    return lambda key: F.try_element_at(
        F.get(maps, (F.crc32(key.cast("binary")) % len(buckets)).cast("int")), key
    )


def _hit(weights: Column, value: Column) -> Column:
    return F.struct(weights.alias("weights"), value.alias("value"))


def _let(value: Column, use: Callable[[Column], Column]) -> Column:
    """Computes a value once for a row, however often it is used."""
    return F.get(F.transform(F.array(value), use), 0)
