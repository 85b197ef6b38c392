#!/usr/bin/env bash
# Runs the jar that `mvn package` built on the newest Spark 4, then builds the one for Spark 3.5
# and runs that. Needs the Python test requirements on the PATH.
set -euo pipefail
cd "$(dirname "$0")/../.."

tests=src/test/python/ml
subset=(
  "$tests/test_estimator.py"
  "$tests/test_saving.py"
  "$tests/test_installing.py::test_the_jar_alone_solves_under_the_spark_submit_of_pypi"
)

src/test/with-pyspark.sh 4.3.0 python -m pytest -q "${subset[@]}"
mvn -B -q -Pspark-3.5 -Dmaven.test.skip package
src/test/with-pyspark.sh 3.5.2 python -m pytest -q "${subset[@]}"
# shellcheck disable=SC2016 # The inner shell has the home.
src/test/with-pyspark.sh 3.5.2 bash -c 'mvn -B surefire:test -DfailIfNoTests -Dtest=ClusterTest \
  -Dtest.excludedTags= -DtempDir=surefire-spark-3.5 "-Dsmop.spark3Home=$SPARK_HOME"'
