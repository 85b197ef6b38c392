"""An Airflow DAG that refits a model every day in a Databricks JAR task."""

import re
from functools import partial
from typing import Any

from airflow.providers.databricks.operators.databricks import DatabricksSubmitRunOperator
from airflow.sdk import Context
from airflow.sdk.exceptions import AirflowFailException
from smop_refit import MAIN_CLASS, Refit, check_summary, daily

BAD_INPUT = re.compile(r"exit code 2\b")

# The same as the bundle's, in conf/databricks/databricks.yml, which gives the reasons.
CLUSTER = {"data_security_mode": "SINGLE_USER", "runtime_engine": "STANDARD"}
SPARK_CONF = {
    "spark.broadcast.compress": "false",
    "spark.task.maxDirectResultSize": "32m",
    "spark.driver.extraJavaOptions": "--add-modules=jdk.incubator.vector",
    "spark.executor.extraJavaOptions": "--add-modules=jdk.incubator.vector",
}


class SmopDatabricksOperator(DatabricksSubmitRunOperator):
    def execute(self, context: Context) -> None:
        refit = Refit.of(context)
        if refit.results.startswith(("/Volumes/", "dbfs:", "file:/Volumes/")):
            raise AirflowFailException(f"Airflow cannot read {refit.results}; use a bucket")
        arguments = refit.arguments()
        for argument in arguments:
            if "{{" in argument:
                raise AirflowFailException(f"Databricks would expand the braces in {argument}")
        spark_conf = SPARK_CONF | refit.spark_conf | refit.new_cluster.get("spark_conf", {})
        cluster: dict[str, Any] = CLUSTER | refit.new_cluster | {"spark_conf": spark_conf}
        if "-photon-" in cluster.get("spark_version", ""):
            del cluster["runtime_engine"]  # Databricks refuses it beside such a version.
        self.run_name = f"spark-smop {refit.day}"
        self.tasks = [
            {
                "task_key": "solve",
                "new_cluster": cluster,
                "libraries": [{"jar": refit.jar}],
                "spark_jar_task": {"main_class_name": MAIN_CLASS, "parameters": arguments},
            }
        ]
        refit.solve(partial(super().execute, context), BAD_INPUT)


with daily("smop_databricks") as dag:
    # Not durable: a retry submits again, and the solver resumes from its own checkpoint.
    solve = SmopDatabricksOperator(task_id="solve", durable=False, deferrable=False)
    solve >> check_summary()
