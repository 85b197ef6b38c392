"""Certified sparse regression on Apache Spark.

`sparksmop.sklearn` fits arrays and pandas frames, and `sparksmop.ml` fits Spark DataFrames.
"""

from sparksmop._jar import jar_path
from sparksmop._session import session

__all__ = ["jar_path", "session"]
