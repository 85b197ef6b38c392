"""Sends a request to `internal.stage.StageRequest`, on the server or in a JVM of our own."""

from __future__ import annotations

import json
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

from pyspark.errors import IllegalArgumentException, PySparkException
from pyspark.ml.param import Param, Params
from pyspark.ml.wrapper import JavaTransformer
from pyspark.sql import DataFrame, SparkSession

from sparksmop import _worker
from sparksmop._connect.streaming import streamed
from sparksmop._stages import Source

_PROTOCOL = 1


class _Service(JavaTransformer):
    request: Param[str] = Param(Params._dummy(), "request", "")

    def __init__(self, request: dict[str, Any]) -> None:
        super().__init__()
        self._java_obj: Any = "sparksmop.internal.ml.ConnectService"
        self._set(request=json.dumps(request))


class Solver:
    """Fits for one session: on its server if that has our jar, and otherwise here."""

    def __init__(self, session: SparkSession) -> None:
        try:
            self._ask_server({"protocol": _PROTOCOL, "command": "declared"}, session.range(0))
            self.on_server = True
        except PySparkException:
            # Servers refuse an unknown operator in many ways. One that is unwell fails here too.
            session.range(0).collect()
            self.on_server = False

    @cached_property
    def declared(self) -> dict[str, list[Any]]:
        """Each Param's help, followed by any default."""
        declared: dict[str, list[Any]] = self.ask("declared")
        return declared

    def ask(self, command: str, source: Source | None = None, **fields: Any) -> Any:
        request = {"protocol": _PROTOCOL, "command": command, **_as_json(fields)}
        if source and source.by_column:
            names = ("nameCol", "valuesCol", "labels")
            request["byColumn"] = _as_json(dict(zip(names, source.by_column, strict=True)))
        try:
            if self.on_server:
                rows = source.dataset if source else SparkSession.active().range(0)
                return _worker.checked(self._ask_server(request, rows))["answer"]
            return self._ask_worker(request, source)["answer"]
        except ValueError as refusal:
            raise IllegalArgumentException(str(refusal)) from None

    def _ask_worker(self, request: dict[str, Any], source: Source | None) -> dict[str, Any]:
        params = request.get("params", {})
        for fields, name in [(request, "folder"), (params, "resultFolder")]:
            if name in fields:
                fields[name] = _worker.absolute(fields[name])
        reply = _worker.ask(request)
        if source is None or "rowsWanted" not in reply:
            return reply
        header, arrays = streamed(source, request["labels"], params, self.declared)
        return _worker.ask(request | header, arrays)

    @staticmethod
    def _ask_server(request: dict[str, Any], rows: DataFrame) -> dict[str, Any]:
        # The server fits whenever it plans this DataFrame, so it is never asked for its schema.
        pieces = sorted(_Service(request).transform(rows).collect())
        reply: dict[str, Any] = json.loads(b"".join(piece for _, piece in pieces))
        return reply


_solvers: WeakKeyDictionary[SparkSession, Solver] = WeakKeyDictionary()


def solver() -> Solver:
    session = SparkSession.active()
    if session not in _solvers:
        _solvers[session] = Solver(session)
    return _solvers[session]


def _as_json(value: Any) -> Any:
    """Jackson reads a number that is not finite from its text."""
    if isinstance(value, dict):
        return {name: _as_json(each) for name, each in value.items()}
    if isinstance(value, list):
        return [_as_json(each) for each in value]
    return json.dumps(value) if isinstance(value, float) and value - value != 0 else value
