"""scikit-learn estimators for NumPy, SciPy and pandas data.

Fitting runs the Java solver in a JVM that starts by itself, with no Spark. A fitted model
needs no Java: it pickles, and predicts with NumPy.
"""

from sparksmop.sklearn._estimators import (
    SmopClassifier,
    SmopClassifierCV,
    SmopRegressor,
    SmopRegressorCV,
)
from sparksmop.sklearn._folder import load
from sparksmop.sklearn._pipeline import make_pipeline
from sparksmop.sklearn._selector import SmopSelector
from sparksmop.sklearn._survival import SmopSurvival, SmopSurvivalCV
from sparksmop.sklearn._verify import verify

__all__ = [
    "SmopClassifier",
    "SmopClassifierCV",
    "SmopRegressor",
    "SmopRegressorCV",
    "SmopSelector",
    "SmopSurvival",
    "SmopSurvivalCV",
    "load",
    "make_pipeline",
    "verify",
]
