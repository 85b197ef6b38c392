"""A Pipeline that tells its estimator what the columns are called."""

from __future__ import annotations

import warnings
from typing import Any

from sklearn import get_config, pipeline
from sklearn.utils.metaestimators import available_if

from sparksmop.sklearn._base import SmopEstimator
from sparksmop.sklearn._selector import SmopSelector


class NamingPipeline(pipeline.Pipeline):  # type: ignore[misc]
    def fit(self, X: Any, y: Any = None, **params: Any) -> Any:
        return super().fit(X, y, **self._with_names(params))

    @available_if(lambda self: hasattr(pipeline.Pipeline(self.steps), "fit_transform"))  # type: ignore[untyped-decorator]
    def fit_transform(self, X: Any, y: Any = None, **params: Any) -> Any:
        return super().fit_transform(X, y, **self._with_names(params))

    def _with_names(self, params: dict[str, Any]) -> dict[str, Any]:
        name, last = self.steps[-1]
        if not isinstance(last, SmopEstimator | SmopSelector) or len(self.steps) == 1:
            return params
        if not get_config()["enable_metadata_routing"]:
            return {f"{name}__feature_names": self._late_names} | params
        last.set_fit_request(feature_names=True)
        return {"feature_names": self._late_names} | params

    def _late_names(self) -> Any:
        """Those of the last step's columns, which are known only once the others are fitted."""
        names = None
        try:
            for _, step in self.steps[:-1]:
                # One that names nothing, as FunctionTransformer(np.log1p), keeps its columns.
                if hasattr(step, "get_feature_names_out"):
                    names = step.get_feature_names_out(names)
        except AttributeError as error:
            warnings.warn(f"the columns keep their numbers for names: {error}", stacklevel=2)
            return None
        return names


def make_pipeline(*steps: Any, **options: Any) -> NamingPipeline:
    """As scikit-learn's, but a vectoriser's phrases reach the last step's `terms_` and report."""
    return NamingPipeline(pipeline.make_pipeline(*steps).steps, **options)
