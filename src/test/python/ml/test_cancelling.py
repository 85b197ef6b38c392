"""A cancelled job group stops a fit, even while none of its passes is running."""

import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from sparksmop.ml import SmopRegression

GROUP = "a notebook's cell"


def wait_until_the_driver_works_alone(spark, fit):
    """The matrix is small, so once it is collected the fit runs no more jobs on the executors."""
    store = spark.sparkContext._jsc.sc().statusStore()
    while not fit.done():
        jobs = [
            store.job(job) for job in spark.sparkContext.statusTracker().getJobIdsForGroup(GROUP)
        ]
        if any("collect the columns" in job.name() and job.numCompletedStages() for job in jobs):
            return
        time.sleep(0.01)


def test_one_cancel_of_the_job_group_stops_a_path_on_the_driver(spark, data):
    def long_path():
        spark.sparkContext.setJobGroup(GROUP, "a path of very many points")
        return SmopRegression().fitPath(data, rhoRatios=np.linspace(0.9, 0.3, 50_000), numFolds=20)

    with ThreadPoolExecutor(1) as thread:
        fit = thread.submit(long_path)
        wait_until_the_driver_works_alone(spark, fit)
        spark.sparkContext.cancelJobGroup(GROUP)
        with pytest.raises(RuntimeError, match="cancelled job group"):
            fit.result()
