"""Validated paths for survival, counts and many classes, beside glmnet and adelie."""

import math
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import adelie
import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.datasets import dump_svmlight_file
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.preprocessing import scale

from sparksmop.sklearn import SmopClassifierCV, SmopRegressorCV, SmopSurvivalCV, load

from .. import CORES, REPEATS, command, estimators, forked
from ..bench import Bench
from ..norms import Vector
from ..store import Record
from . import datasets, glmnet, stage_biobank
from .cases import FittedPath

FOLDS = 5
HEAP = ["--driver-memory", "4g"]
OUR_LIMIT = 3600.0
# On the cohort, a peer is stopped once it has taken this many times as long as we did.
ENOUGH_LEAD = 3
SMALL_SETS = {"lymphoma": "cox", "khan": "multinomial", "bikes": "poisson"}
COHORT = stage_biobank.COHORTS[0]
SURVIVAL = f"{COHORT.name}/cox"
BANKING = "banking"


@dataclass(frozen=True)
class Problem:
    """For survival the labels are a time and an event, and for classes their numbers."""

    loss: str
    a: Any
    labels: Vector
    folds: int = FOLDS


def run(bench: Bench) -> None:
    bench.worker.close()
    for name in SMALL_SETS:
        problem = partial(_small, bench, name)
        bench.measure(name, "ours", partial(_warm, problem))
        _peers(bench, name, problem)
    bench.measure(SURVIVAL, "ours", partial(_our_cohort, bench))
    if ours := bench.store.get(SURVIVAL, "ours"):
        cap = math.ceil(ENOUGH_LEAD * ours["seconds"])
        _peers(replace(bench, cap=cap), SURVIVAL, partial(_cohort, bench))
    bench.measure(BANKING, "ours", partial(_our_banking, bench))
    bench.measure_peer(BANKING, "cv.glmnet", partial(_glmnets_banking, bench))


def _peers(bench: Bench, name: str, problem: Callable[[], Problem]) -> None:
    bench.measure_peer(name, "cv.glmnet", lambda: _glmnet(bench, problem())[0])
    bench.measure_peer(name, "adelie", lambda: _adelie(bench, problem()))


def _small(bench: Bench, name: str) -> Problem:
    table = pd.read_csv(bench.shared / "real" / f"{name}.csv.gz")
    names = {"lymphoma": ["time", "event"], "khan": ["tumor"], "bikes": ["bikers"]}[name]
    features = table.drop(columns=names)
    if name == "bikes":
        features = pd.get_dummies(features, columns=["mnth", "hr", "weathersit"])
    labels = table[names].to_numpy(float)
    if SMALL_SETS[name] == "cox":
        # glmnet refuses a time of 0. Only the order of the times matters.
        labels[:, 0] += 1
    return Problem(SMALL_SETS[name], features.to_numpy(float), labels.squeeze())


def _cohort(bench: Bench) -> Problem:
    prefix = stage_biobank.generated(bench, COHORT)
    people = pd.DataFrame(stage_biobank.people(prefix))
    training = (people.split == "train").to_numpy()
    calls = datasets.calls(prefix.with_suffix(".bed"))[0][training]
    labels = people[["time", "event"]][training].to_numpy(float) + np.array([1, 0])
    return Problem("cox", calls, labels, stage_biobank.FOLDS)


def _banking(bench: Bench) -> tuple[Problem, Problem]:
    """The training rows and the test rows."""
    table = pd.read_csv(bench.shared / "real" / "banking.csv.gz")
    classes = np.unique(table.category, return_inverse=True)[1].astype(float)
    training = (table.split == "train").to_numpy()
    counter = CountVectorizer(token_pattern=r"\w+", ngram_range=(1, 2)).fit(table.text[training])
    a = counter.transform(table.text).astype(float).log1p()
    train, test = (Problem("multinomial", a[rows], classes[rows]) for rows in (training, ~training))
    return train, test


def _warm(made: Callable[[], Problem]) -> Record:
    problem = made()
    labels = problem.labels
    if problem.loss == "cox":
        labels = np.rec.fromarrays([labels[:, 1] == 1, labels[:, 0]])
    by_loss: dict[str, Any] = {
        "cox": SmopSurvivalCV,
        "poisson": partial(SmopRegressorCV, loss="poisson"),
    }
    fit = partial(by_loss.get(problem.loss, SmopClassifierCV), cv=problem.folds)
    return estimators.warm(fit, problem.a, labels) | {"outcome": "certified"}


def _our_cohort(bench: Bench) -> Record:
    """One cold process, loading included."""
    with tempfile.TemporaryDirectory() as scratch:
        prefix = stage_biobank.generated(bench, COHORT)
        path = stage_biobank.training_path(prefix, Path(scratch), "time")
        path += ["--loss", "cox", "--event", "event"]
        record, summary = command.run(path, HEAP, limit=OUR_LIMIT)
    return record | stage_biobank.figures(summary)


def _our_banking(bench: Bench) -> Record:
    """The same. Counting the phrases is in nobody's time."""
    train, test = _banking(bench)
    with tempfile.TemporaryDirectory() as scratch:
        file, model = Path(scratch, "train.svm"), Path(scratch, "model")
        dump_svmlight_file(train.a, train.labels, str(file), zero_based=False)
        path = ["path", "--input", str(file), "--loss", "multinomial", "--intercept"]
        record, summary = command.run([*path, "--folds", str(FOLDS)], HEAP, model, OUR_LIMIT)
        accuracy = load(model).score(test.a, test.labels)
    return record | stage_biobank.figures(summary) | {"accuracy": accuracy}


def _glmnets_banking(bench: Bench) -> Record:
    train, test = _banking(bench)
    record, path = _glmnet(bench, train)
    if path is None:
        return record
    best = path.point(path.best, len(train.labels))
    predicted = (test.a @ best.x + best.intercepts).argmax(axis=1)
    return record | {"accuracy": float(np.mean(predicted == test.labels))}


def _glmnet(bench: Bench, problem: Problem) -> tuple[Record, FittedPath | None]:
    rows, width = problem.a.shape
    with tempfile.TemporaryDirectory(dir=bench.cache) as scratch:
        file = Path(scratch, "matrix.bin")
        datasets.write(file, problem.a.astype(float), np.zeros(rows))
        standardize = not sparse.issparse(problem.a)
        request = glmnet.Request(file, problem.loss, standardize, problem.folds, repeats=REPEATS)
        path = glmnet.run(request, np.arange(rows), problem.labels, width, bench.cap)
    return ({"outcome": "finished", "seconds": path.seconds} if path else bench.stopped()), path


def _adelie(bench: Bench, problem: Problem) -> Record:
    """Its folds, and then its fit on all rows. Standardising is not timed."""

    def set_up(scratch: str) -> Callable[[], None]:
        threads = CORES if problem.a.dtype == np.int8 else 1
        a = _adelies_matrix(problem.a, scratch, threads)
        family = _adelies_family(problem)
        options = {"n_threads": threads, "progress_bar": False}

        def call() -> None:
            validated = adelie.cv_grpnet(a, family, n_folds=problem.folds, seed=1, **options)
            validated.fit(a, family, **options)

        return call

    with tempfile.TemporaryDirectory(dir=bench.cache) as scratch:
        timed = forked.run(partial(set_up, scratch), bench.cap, REPEATS)
    return {"outcome": "finished", "seconds": timed[0]} if timed else bench.stopped()


def _adelies_matrix(a: Any, scratch: str, threads: int) -> Any:
    if a.dtype != np.int8:
        return np.asfortranarray(scale(a))
    file = adelie.io.snp_unphased(f"{scratch}/calls.snpdat")
    file.write(np.asfortranarray(a), n_threads=threads)
    calls = adelie.matrix.snp_unphased(file, n_threads=threads)
    return adelie.matrix.standardize(calls, n_threads=threads)


def _adelies_family(problem: Problem) -> Any:
    if problem.loss == "cox":
        times, events = np.ascontiguousarray(problem.labels.T)
        return adelie.glm.cox(np.zeros_like(times), times, events)
    if problem.loss == "poisson":
        return adelie.glm.poisson(problem.labels)
    return adelie.glm.multinomial(1.0 * (problem.labels[:, None] == np.unique(problem.labels)))
