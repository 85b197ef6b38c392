"""A Pipeline that tells its estimator what the columns are called."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from sklearn import get_config, pipeline

from sparksmop.sklearn._base import SmopEstimator
from sparksmop.sklearn._selector import SmopSelector


class NamingPipeline(pipeline.Pipeline):  # type: ignore[misc]
    def fit(self, X: Any, y: Any = None, **params: Any) -> Any:
        name, last = self.steps[-1]
        if isinstance(last, SmopEstimator | SmopSelector) and len(self.steps) > 1:
            key = f"{name}__feature_names"
            if get_config()["enable_metadata_routing"]:
                key = "feature_names"
                last.set_fit_request(feature_names=True)
            params.setdefault(key, _LateNames(self))
        return super().fit(X, y, **params)


class _LateNames:
    """The names of the last step's columns, which are known only once the others are fitted."""

    def __init__(self, steps: NamingPipeline) -> None:
        self._steps = steps

    @cached_property
    def _names(self) -> Any:
        names = None
        for _, step in self._steps.steps[:-1]:
            # One that names nothing, as FunctionTransformer(np.log1p), keeps its columns.
            if hasattr(step, "get_feature_names_out"):
                names = step.get_feature_names_out(names)
        if names is None:
            raise ValueError("no step names its columns, so use scikit-learn's own make_pipeline")
        return names

    def __len__(self) -> int:
        return len(self._names)

    def __getitem__(self, column: int) -> Any:
        return self._names[column]


def make_pipeline(*steps: Any, **options: Any) -> NamingPipeline:
    """As scikit-learn's, but a vectoriser's phrases reach the last step's `terms_` and report."""
    return NamingPipeline(pipeline.make_pipeline(*steps).steps, **options)
