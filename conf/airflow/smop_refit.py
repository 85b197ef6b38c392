"""A daily refit, whatever runs it: one result folder for each logical date.

Settings are read while a task runs and travel as a list of arguments, so neither Jinja nor a
shell ever sees them.
"""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta, timezone
from typing import Any

from airflow.sdk import DAG, Context, CronDataIntervalTimetable, Variable, get_current_context, task
from airflow.sdk.exceptions import AirflowFailException
from smop_results import Results

MAIN_CLASS = "sparksmop.Main"
DATE = re.compile(r"\d{4}-\d\d-\d\d")
# One of these asks for a single solve. Without any, cross-validation chooses among a path's points.
TARGETS = {"--rho", "--rho-ratio", "--noise-sd", "--lambda", "--sqrt-lasso"}


@dataclass(frozen=True)
class Refit:
    """The settings in the Airflow Variable that has the DAG's name; see docs/airflow.md."""

    day: str
    retrying: bool
    jar: str
    input: str
    results: str
    options: list[str] = field(default_factory=list)
    results_conn_id: str | None = None
    spark_conf: dict[str, str] = field(default_factory=dict)
    new_cluster: dict[str, Any] = field(default_factory=dict)

    @staticmethod
    def of(context: Context) -> Refit:
        run = context["dag_run"]
        # A run triggered by hand may have no logical date.
        day = (run.logical_date or run.run_after).date().isoformat()
        # Clearing a task grants its retries anew, and the count of tries goes on.
        instance = context["ti"]
        retrying = instance.max_tries - instance.try_number + 1 < (context["task"].retries or 0)
        text = Variable.get(run.dag_id, default=None)
        if text is None:
            raise AirflowFailException(f"Set the Variable {run.dag_id}; see docs/airflow.md")
        try:
            refit = Refit(day=day, retrying=retrying, **json.loads(text))
        except (TypeError, ValueError) as error:
            raise AirflowFailException(f"The Variable {run.dag_id} is wrong: {error}") from error
        if not isinstance(refit.options, list):
            raise AirflowFailException(f"In the Variable {run.dag_id}, options must be a list")
        return refit

    def folder(self, day: str) -> str:
        return f"{self.results.rstrip('/')}/{day}"

    def summary(self, day: str) -> dict[str, Any] | None:
        return Results(self.results, self.results_conn_id).summary(day)

    def last_good_day(self) -> str | None:
        """The latest earlier date with a proven result, so a backfill never looks ahead."""
        days = Results(self.results, self.results_conn_id).names()
        for day in sorted(filter(DATE.fullmatch, days), reverse=True):
            if day < self.day and (self.summary(day) or {}).get("status") == "optimal":
                return day
        return None

    def arguments(self) -> list[str]:
        options = [str(option) for option in self.options]
        flags = {option.partition("=")[0] for option in options}
        if flags & TARGETS:
            start = self.last_good_day()
            command = ["solve", *([f"--warm-start={self.folder(start)}"] if start else [])]
        else:
            command = ["path", *([] if "--folds" in flags else ["--folds=5"])]
        return [
            *command,
            f"--input={self.input.replace('{date}', self.day)}",
            f"--output={self.folder(self.day)}",
            "--overwrite",
            # A retry resumes its checkpoint. Before a fresh run, the data may have been mended.
            *([] if self.retrying else ["--restart"]),
            *options,
        ]

    def solve(self, submit: Callable[[], object], bad_input: re.Pattern[str]) -> None:
        """Succeeds once the folder holds a new result, of any status, whatever `submit` says.

        Exit codes do not survive every cluster mode. A new summary always differs from the old
        one, since it holds timings. `bad_input` finds exit code 2 in the operator's error.
        """
        before = self.summary(self.day)
        failure = None
        try:
            submit()
        except Exception as error:
            failure = error
        if self.summary(self.day) not in (None, before):
            return
        if failure and bad_input.search(str(failure)):
            raise AirflowFailException(f"Bad input, which a retry would not mend: {failure}")
        raise failure or RuntimeError(f"The job wrote no result to {self.folder(self.day)}")


@task
def check_summary() -> dict[str, Any]:
    """Fails for good unless the day's result is proven; otherwise hands on its figures."""
    refit = Refit.of(get_current_context())
    folder = refit.folder(refit.day)
    summary = refit.summary(refit.day)
    if summary is None:
        raise FileNotFoundError(f"{folder} has no summary.json")
    if summary["status"] == "infeasible" and "smallestResidualNorm" in summary:
        raise AirflowFailException(
            f"rho = {summary['rho']} is out of reach: the smallest residual norm is "
            f"{summary['smallestResidualNorm']}. See {folder}"
        )
    if summary["status"] != "optimal":
        raise AirflowFailException(
            f"The status is {summary['status']}, and the relative gap "
            f"{summary.get('relativeGap')}. See {folder}"
        )
    figures = ("objective", "relativeGap", "nonZeros", "passes", "rho", "chosenPoint")
    return {"folder": folder} | {name: summary[name] for name in figures if name in summary}


def daily(dag_id: str) -> DAG:
    return DAG(
        dag_id,
        # A day is fitted once it is over. A bare "@daily" would, by Airflow 3's default, make the
        # logical date the day that has just begun.
        schedule=CronDataIntervalTimetable("@daily", timezone="UTC"),
        start_date=datetime(2025, 1, 1, tzinfo=timezone.utc),
        catchup=False,
        # Each day starts from the day before.
        max_active_runs=1,
        default_args={"retries": 2, "execution_timeout": timedelta(hours=6)},
        tags={"spark-smop"},
    )
