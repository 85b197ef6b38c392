"""A path, as the solver described it."""

from __future__ import annotations

from typing import Any

from pyspark.errors import IllegalArgumentException

from sparksmop import ml
from sparksmop._connect.params import listed
from sparksmop._connect.saving import ConnectSaved
from sparksmop._connect.solver import solver
from sparksmop._snapshot import Snapshot
from sparksmop._stages import for_session


class ConnectPath(ConnectSaved):
    """Only the models of the best and the one-standard-error point have a summary."""

    _model_class: Any
    _estimator: Any
    _fields: dict[str, Any]

    def __init__(self) -> None:
        """It wraps no Java object."""

    @classmethod
    def _fitted(cls, estimator: Any, reply: dict[str, Any]) -> Any:
        path = cls()
        path._estimator, path._fields = cls._plain_estimator()._resetUid(estimator.uid), reply
        estimator._copyValues(path._estimator)
        return path

    @classmethod
    def _plain_estimator(cls) -> Any:
        """A path keeps no Params of validation."""
        return getattr(ml, cls._java_name.removeprefix("ml.").removesuffix("Path"))()

    @property
    def _java_obj(self) -> Snapshot:
        # A loaded path is described only once its Params are known.
        if "models" not in self._fields:
            self._describe(None)
        return Snapshot(self._fields)

    @property
    def bestModel(self) -> Any:
        return self.model(self._chosen()[0])

    @property
    def oneStandardErrorModel(self) -> Any:
        return self.model(self._chosen()[1])

    def model(self, point: int) -> Any:
        replies = self._java_obj.fields["models"]
        if not 0 <= point < len(replies):
            raise IllegalArgumentException(
                f"the path has points 0 to {len(replies) - 1}, but point {point} was asked for"
            )
        estimator = self._estimator.copy().setParams(**replies[point]["params"])
        return for_session(self._model_class)._fitted(estimator, replies[point])

    def setFeatureNames(self, names: Any) -> Any:
        """The path keeps those that it uses, and its models lose their summaries."""
        self._describe(listed(names))
        return self

    def __repr__(self) -> str:
        return f"{type(self).__name__}: {self._java_obj.toString()}"

    def _chosen(self) -> list[int]:
        fields = self._java_obj.fields
        if "chosen" not in fields:
            raise IllegalArgumentException(fields["whyNotValidated"])
        return list(fields["chosen"])

    def _chosen_model(self, point: str) -> Any:
        model = self.bestModel if point.lower() == "min" else self.oneStandardErrorModel
        model._path = self
        return model

    def _describe(self, names: list[str] | None) -> None:
        saved, stage = self._fields["saved"], self._estimator._request()
        self._fields = solver().ask("describePath", saved=saved, featureNames=names, **stage)

    def _stored(self) -> tuple[Any, dict[str, Any]]:
        return self._estimator, self._fields["saved"]

    @classmethod
    def _restored(cls, saved: dict[str, Any] | None) -> tuple[Any, Any]:
        path = cls._fitted(cls._plain_estimator(), {"saved": saved})
        return path, path._estimator
