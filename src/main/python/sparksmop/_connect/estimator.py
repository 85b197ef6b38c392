"""The estimators' fits, as requests."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import Any

from sparksmop._connect.params import ConnectParams, listed
from sparksmop._connect.solver import solver
from sparksmop._results import SmopSelection
from sparksmop._snapshot import Snapshot
from sparksmop._stages import ConvergenceWarning, Source, for_session

_USUAL_FOLDS = 5


class ConnectEstimator(ConnectParams):
    _model_class: Any
    _path_class: Any
    _starts: Iterable[dict[str, Any]] = ()
    _feature_names: list[str] | None = None

    def setWarmStart(self, model: Any) -> Any:
        models = model if isinstance(model, Iterable) else [] if model is None else [model]
        self._starts = [each._saved for each in models]
        return self

    def setFeatureNames(self, names: Any) -> Any:
        self._feature_names = None if names is None else listed(names)
        return self

    def _declare_params(self) -> None:
        super()._declare_params()
        if self._validates():
            self._setDefault(numFolds=_USUAL_FOLDS)

    def _validates(self) -> bool:
        return self.hasParam("numFolds")

    def _request(self) -> dict[str, Any]:
        request = super()._request()
        if self._validates():
            request["params"]["numFolds"] = self.getOrDefault("numFolds")
        return request

    def _models(self, source: Source) -> list[Any]:
        if self._validates():
            paths = self._created_paths(source, self._ask("validate", source))
            return [path._chosen_model(self.getOrDefault("point")) for path in paths]
        models = []
        for stage, reply in zip(self._for_each(source), self._ask("fit", source), strict=True):
            if "warning" in reply:
                warnings.warn(reply["warning"], ConvergenceWarning, stacklevel=4)
            models.append(for_session(self._model_class)._fitted(stage, reply))
        return models

    def _paths(self, source: Source, options: dict[str, Any]) -> list[Any]:
        return self._created_paths(source, self._ask("path", source, options=options))

    def _selection(self, source: Source, options: dict[str, Any]) -> SmopSelection:
        snapshot: Any = Snapshot(self._ask("select", source, options=options))
        return SmopSelection(snapshot)

    def _verdict(self, source: Source, folder: str) -> Snapshot:
        return Snapshot(self._ask("verify", source, folder=folder))

    def _ask(self, command: str, source: Source, **fields: Any) -> Any:
        return solver().ask(
            command,
            source,
            labels=[self.getOrDefault("labelCol")] if source.labels is None else source.labels,
            featureNames=self._feature_names,
            starts=list(self._starts),
            **self._request(),
            **fields,
        )

    def _created_paths(self, source: Source, replies: list[dict[str, Any]]) -> list[Any]:
        stages = zip(self._for_each(source), replies, strict=True)
        return [for_session(self._path_class)._fitted(stage, reply) for stage, reply in stages]

    def _for_each(self, source: Source) -> list[ConnectEstimator]:
        """A copy for each label, with that label's columns."""
        if source.labels is None:
            return [self.copy()]
        copies = [self.copy() for _ in source.labels]
        for copy, label in zip(copies, source.labels, strict=True):
            copy._name_for(label)
        return copies

    def _stored(self) -> tuple[Any, None]:
        return self, None

    @classmethod
    def _restored(cls, saved: dict[str, Any] | None) -> tuple[Any, Any]:
        estimator = cls()
        return estimator, estimator
