"""The JVM's life, and models in processes that have none."""

import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import sparksmop
from sparksmop import _worker
from sparksmop.sklearn import SmopRegressor

X = np.random.default_rng(1).normal(size=(30, 8))
Y = 2 * X[:, 3]
FIT = "from sparksmop.sklearn import *; fit = lambda: SmopRegressor().fit([[0], [1]], [0, 1])\n"


def python(program, stdin=b"", **variables):
    source = {"PYTHONPATH": str(Path(sparksmop.__file__).parents[1])}
    return subprocess.run(
        [sys.executable, "-c", program],
        env=os.environ | source | variables,
        input=stdin,
        capture_output=True,
        timeout=120,
    )


def slope(ratio=0.5):
    return SmopRegressor(rho_ratio=ratio).fit(X, Y).coef_[3]


def test_a_pickle_predicts_without_java_and_a_fit_says_what_it_lacks(tmp_path):
    program = """
import pickle, sys
model, x = pickle.load(sys.stdin.buffer)
print(model.predict(x)[0], "pyspark" in sys.modules)
model.fit(x, x[:, 0])
"""
    model = SmopRegressor(rho_ratio=0.5).fit(X, Y)
    done = python(program, pickle.dumps((model, X)), PATH=str(tmp_path), JAVA_HOME="")
    assert done.stdout.decode().split() == [str(model.predict(X)[0]), "False"]
    assert b"needs Java 17 or later" in done.stderr


def test_a_fit_needs_no_spark(tmp_path):
    program = """
import sys
sys.modules["pyspark"] = None
model = SmopRegressor(noise_sd=0.1, penalty="slope", slope_sequence="bh")
print(model.fit([[0], [1], [2]], [0, 1, 2]).summary_["status"])
"""
    done = python(FIT + program, SPARK_HOME=str(tmp_path))
    assert done.stdout == b"optimal\n", done.stderr


def test_the_jvm_is_silent_outlives_a_forked_child_and_ends_with_python():
    program = """
import os, sys
from sparksmop import _worker
fit()
jvm = _worker._worker.process.pid
if os.fork() == 0:
    fit()
    sys.exit(_worker._worker.process.pid == jvm)
assert os.wait()[1] == 0
fit()
assert _worker._worker.process.pid == jvm
print(jvm)
"""
    done = python(FIT + program, PYTHONWARNINGS="ignore::DeprecationWarning")
    assert (done.returncode, done.stderr) == (0, b"")
    with pytest.raises(ProcessLookupError):
        os.kill(int(done.stdout), 0)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the pool's size is an estimate")
def test_the_workers_of_n_jobs_share_the_memory_that_one_process_may_take():
    program = """
import joblib
from sparksmop import _worker

def percent():
    fit()
    [option] = (word for word in _worker._worker.process.args if "MaxRAMPercentage" in word)
    return float(option.partition("=")[2])

print(percent())
for pool in (joblib.Parallel(4, backend="multiprocessing"), joblib.Parallel(3)):
    print(*pool([joblib.delayed(percent)()]))
"""
    # A user's own setting of the threads says nothing of the pool.
    done = python(FIT + program, OMP_NUM_THREADS="1")
    assert done.stdout.split() == [b"60.0", b"15.0", b"20.0"], done.stderr


def test_too_little_memory_is_explained():
    program = "import numpy; SmopRegressor().fit(numpy.ones((3000, 3000)), range(3000))"
    done = python(FIT + program, JAVA_TOOL_OPTIONS="-Xmx48m")
    assert b"MemoryError: the solver's JVM ran out of its 48 MiB" in done.stderr


def test_a_fit_works_after_the_jvm_died_or_was_interrupted():
    class Interrupting(list):
        def __getitem__(self, column):
            raise KeyboardInterrupt

    slope()
    _worker._worker.process.kill()
    _worker._worker.process.wait()
    with pytest.raises(KeyboardInterrupt):
        SmopRegressor().fit(X, Y, feature_names=Interrupting(range(8)))
    assert slope() == pytest.approx(1, rel=1e-5)


def test_threads_get_their_own_answers():
    ratios = np.linspace(0.1, 0.8, 8)
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(slope, ratios)) == pytest.approx(2 * (1 - ratios), rel=1e-5)
