"""From raw text to a model, and the counting of phrases alone."""

import csv
import gzip
import tempfile
import time
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from .. import command
from ..bench import Bench
from ..store import Record
from . import datasets, glmnet
from .cases import Case

NGRAMS = 3
FOLDS = 5
ALL_ROWS = Case("reviews")
WITH_UNSEEN = Case("reviews", split=0)
# The generated corpora, as multiples of the reviews' words.
GROWTH = (1, 10)
FLAGS = ["--label", "rating", "--text", "text", "--features", "text", "--tokens", "blanks"]


def corpus(times: int) -> str:
    return f"corpus-{times}x"


def run(bench: Bench) -> None:
    bench.worker.close()
    for case in (ALL_ROWS, WITH_UNSEEN):
        bench.measure(case.name, "text", partial(_ours, bench, case))
        bench.measure_peer(case.name, "text-peers", partial(_peers, bench, case))
    reviews = bench.shared / "real" / "reviews.csv.gz"
    bench.measure(ALL_ROWS.name, "count", partial(_count, bench, "loadText", reviews))
    bench.measure_peer(ALL_ROWS.name, "mllib-count", partial(_count, bench, "mllibText", reviews))
    for times in GROWTH:
        bench.measure(corpus(times), "count", partial(_count_generated, bench, times))


def _reviews(bench: Bench) -> list[dict[str, str]]:
    return _read(bench.shared / "real" / "reviews.csv.gz")


def _read(file: Path) -> list[dict[str, str]]:
    with gzip.open(file, "rt", encoding="utf-8", newline="") as text:
        return list(csv.DictReader(text))


def _write(file: Path, records: Iterable[dict[str, Any]]) -> Path:
    with gzip.open(file, "wt", encoding="utf-8", newline="", compresslevel=6) as text:
        table = csv.DictWriter(text, ["rating", "text"], extrasaction="ignore")
        table.writeheader()
        table.writerows(records)
    return file


def _files(bench: Bench, case: Case, scratch: str) -> tuple[Path, Path]:
    """The rows to fit, and those that are left unseen."""
    pairs = list(zip(_reviews(bench), case.unseen(), strict=True))
    fitted = _write(Path(scratch, "fitted.csv.gz"), (one for one, unseen in pairs if not unseen))
    return fitted, _write(Path(scratch, "unseen.csv.gz"), (one for one, unseen in pairs if unseen))


def _ours(bench: Bench, case: Case) -> Record:
    with tempfile.TemporaryDirectory() as scratch:
        fitted, unseen = _files(bench, case, scratch)
        model, scores = Path(scratch, "model"), Path(scratch, "scores")
        path = ["path", "--input", str(fitted), *FLAGS, "--ngrams", str(NGRAMS), "--intercept"]
        record, summary = command.run([*path, "--folds", str(FOLDS)], [], model)
        record |= {key: summary[key] for key in ("loadSeconds", "solveSeconds", "columns")}
        if case.split is not None:
            files = ["--model", str(model), "--input", str(unseen), "--output", str(scores)]
            command.submit(["predict", *files])
            record["error"] = command.summary_of(scores)["rootMeanSquaredError"]
    return record | {"outcome": "certified"}


def _peers(bench: Bench, case: Case) -> Record:
    """Handing the matrix from Python to R is not timed."""
    with tempfile.TemporaryDirectory() as scratch:
        fitted, unseen = _files(bench, case, scratch)
        start = time.perf_counter()
        records, counter = _read(fitted), datasets.phrase_counter(NGRAMS)
        counts = counter.fit_transform(one["text"] for one in records)
        counting = time.perf_counter() - start
        labels, matrix = np.array([float(one["rating"]) for one in records]), Path(scratch, "bin")
        datasets.write(matrix, counts.astype(float).log1p(), labels)
        request = glmnet.Request(matrix, "gaussian", False, FOLDS)
        path = glmnet.run(request, np.arange(len(labels)), labels, counts.shape[1], bench.cap)
        others = _read(unseen)
    if path is None:
        return bench.stopped()
    record = {"outcome": "finished", "seconds": counting + path.seconds, "countSeconds": counting}
    if not others:
        return record
    best = path.point(path.best, len(labels))
    predicted = counter.transform(one["text"] for one in others).log1p() @ best.x + best.intercepts
    errors = predicted[:, 0] - [float(one["rating"]) for one in others]
    return record | {"error": float(np.sqrt(np.mean(errors**2)))}


def _count(bench: Bench, operation: str, file: Path) -> Record:
    """In the warm JVM, from the file to a cached matrix."""
    reply = bench.repeat(partial(bench.worker.ask, operation, file=str(file), ngrams=NGRAMS))
    return reply | {"outcome": "finished"}


def _count_generated(bench: Bench, times: int) -> Record:
    """Documents as long as the reviews, of words drawn at random from them."""
    file = bench.cache / f"{corpus(times)}.csv.gz"
    if not file.exists():
        documents = [one["text"].split() for one in _reviews(bench)]
        words = np.array([word for document in documents for word in document], dtype=object)
        random = np.random.default_rng(1)
        texts = (" ".join(random.choice(words, len(one))) for one in documents * times)
        records = ({"rating": random.random(), "text": text} for text in texts)
        _write(file.with_suffix(".partial"), records).replace(file)
    return _count(bench, "loadText", file)
