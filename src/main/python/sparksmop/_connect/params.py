"""Params that live in Python alone."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from pyspark.ml import Model
from pyspark.ml.feature import CountVectorizerModel
from pyspark.ml.param import Param, Params

from sparksmop._connect.saving import ConnectSaved
from sparksmop._connect.solver import solver

OUTPUTS = ("rawPredictionCol", "probabilityCol", "predictionCol")


class ConnectParams(ConnectSaved, Params):
    def copy(self, extra: Any = None) -> Any:
        copied = Params.copy(self, extra)
        # Predicting with other Params must not need the solver.
        if extra and not isinstance(self, Model):
            copied._clear_displaced(extra)
        return copied

    def clear(self, param: Param[Any]) -> None:
        Params.clear(self, param)

    def _declare_params(self) -> None:
        for param in self.params:
            param.doc, *default = solver().declared[param.name]
            if default:
                self._setDefault(**{param.name: default[0]})

    def _request(self) -> dict[str, Any]:
        """The fields that describe this stage."""
        return {
            "classifies": self.hasParam("probabilityCol"),
            "params": {param.name: value for param, value in self._paramMap.items()},
        }

    def _clear_displaced(self, applied: dict[Param[Any], Any]) -> None:
        names = [param.name for param in applied]
        for name in solver().ask("displaced", applied=names, **self._request()):
            if self.hasParam(name):
                self.clear(self.getParam(name))

    def _name_for(self, label: str) -> None:
        """For one of several labels. The outputs end in an underscore and the label."""
        outputs = {name: self.getOrDefault(name) for name in OUTPUTS if self.hasParam(name)}
        self._set(labelCol=label, **{n: f"{own}_{label}" for n, own in outputs.items() if own})


def listed(names: Iterable[str] | CountVectorizerModel) -> list[str]:
    return [*map(str, names.vocabulary if isinstance(names, CountVectorizerModel) else names)]
