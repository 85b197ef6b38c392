"""Saves and loads stages in the format of `internal.ml.saved`, through DataFrames alone."""

from __future__ import annotations

import json
import time
from typing import Any

from pyspark.errors import IllegalArgumentException
from pyspark.ml.util import MLReader, MLWriter

_FORMAT = 3
# As Spark's Params spell them.
_NOT_FINITE = {"Infinity": "Inf", "-Infinity": "-Inf", "NaN": "NaN"}


class ConnectSaved:
    """What the subclasses for Spark Connect share."""

    _java_name: str

    def write(self) -> MLWriter:
        return _Writer(self)

    @classmethod
    def _reader(cls) -> MLReader[Any]:
        return _Reader(cls)

    def _stored(self) -> tuple[Any, dict[str, Any] | None]:
        """What has the Params, and a model's or a path's JSON."""
        raise NotImplementedError

    @classmethod
    def _restored(cls, saved: dict[str, Any] | None) -> tuple[Any, Any]:
        """An instance from that JSON, and what takes its Params."""
        raise NotImplementedError

    def __del__(self) -> None:
        """The server keeps nothing of ours."""


class _Writer(MLWriter):
    def __init__(self, instance: ConnectSaved) -> None:
        super().__init__()
        self._instance = instance

    def save(self, path: str) -> None:
        stage, model = self._instance._stored()
        fields = {
            "class": f"sparksmop.{self._instance._java_name}",
            "formatVersion": _FORMAT,
            "timestamp": round(1000 * time.time()),
            "sparkVersion": self.sparkSession.version,
            "uid": stage.uid,
            "paramMap": {param.name: _spelt(one) for param, one in stage._paramMap.items()},
            "defaultParamMap": {param.name: one for param, one in stage._defaultParamMap.items()},
        } | ({} if model is None else {"model": model})
        line = self.sparkSession.createDataFrame([(json.dumps(fields),)], "value string")
        mode = "overwrite" if self.shouldOverwrite else "error"
        line.coalesce(1).write.mode(mode).text(f"{path}/metadata")


class _Reader(MLReader[Any]):
    def __init__(self, kind: type[ConnectSaved]) -> None:
        super().__init__()
        self._kind = kind

    def load(self, path: str) -> Any:
        lines = self.sparkSession.read.text(f"{path}/metadata").take(1)
        try:
            return self._parse(json.loads("".join(line[0] for line in lines)))
        except (KeyError, TypeError, json.JSONDecodeError):
            raise IllegalArgumentException(f"cannot load {path}: its metadata is damaged") from None
        except ValueError as error:
            raise IllegalArgumentException(f"cannot load {path}: {error}") from None

    def _parse(self, fields: dict[str, Any]) -> Any:
        if fields["class"] != (wanted := f"sparksmop.{self._kind._java_name}"):
            raise ValueError(f"it holds a {fields['class']}, not a {wanted}")
        if fields["formatVersion"] > _FORMAT:
            raise ValueError("it was saved by a later release; upgrade sparksmop")
        instance, stage = self._kind._restored(fields.get("model"))
        stage._resetUid(fields["uid"])
        stage._setDefault(**fields["defaultParamMap"])
        stage._set(**{name: _read(value) for name, value in fields["paramMap"].items()})
        return instance


def _spelt(value: Any) -> Any:
    if isinstance(value, list):
        return [_spelt(each) for each in value]
    return _NOT_FINITE.get(json.dumps(value), value) if isinstance(value, float) else value


def _read(value: Any) -> Any:
    """Only an array of weights may hold a number that is not finite."""
    if isinstance(value, list):
        return [float(each) if isinstance(each, str) else each for each in value]
    return value
