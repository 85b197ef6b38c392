"""Our figures beside the paper's, which paper.tsv holds for a tolerance of 1e-6."""

import csv
import statistics
from collections.abc import Iterator

from .. import TOP
from ..bench import Bench
from ..leads import lead, mean
from ..markdown import number, paragraphs, seconds, table
from ..store import Lookup, Record
from .instances import PENALTIES
from .solves import catalogue
from .stage_methods import BASELINES, SUBPROBLEMS

Printed = dict[str, dict[str, str]]


def sections(bench: Bench, get: Lookup) -> dict[str, str]:
    with (TOP / "src" / "bench" / "paper.tsv").open() as file:
        printed = {row["instance"]: row for row in csv.DictReader(file, delimiter="\t")}
    instances = sorted(catalogue(bench).instances(), key=lambda one: PENALTIES.index(one.penalty))
    names = [one.name for one in instances]
    return {
        "answers": table(
            ["Instance", "Non-zeros", "λ*/λmax", "Seconds", "Values of λ"],
            _answers(get, printed, names),
        ),
        "methods": table(
            ["Instance", "SMOP", "Level set", "Its steps", "ADMM", "Its steps"],
            _methods(get, printed),
        ),
        "roots": table(
            ["Penalty", "Method", "Instances proved", "Time", "Values of λ"],
            _roots(get, names),
        ),
        "subproblems": _subproblems(get),
    }


def _beside(ours: object, theirs: str | None) -> str:
    return str(ours) if theirs in (None, "-") or not ours else f"{ours} [{theirs}]"


def _answers(get: Lookup, printed: Printed, names: list[str]) -> Iterator[list[str]]:
    for name in filter(printed.__contains__, names):
        if not (ours := get(name, "spark")):
            continue
        theirs = printed[name]
        ratio = f"{ours['lambda'] / ours['lambdaMax']:.1e}".replace("e-0", "e-")
        yield [
            name,
            _beside(ours["nonZeros"], theirs["non_zeros"]),
            _beside(ratio, theirs["lambda_ratio"]),
            _beside(seconds(ours), theirs["smop"]),
            _beside(_steps(ours), theirs["steps"]),
        ]


def _methods(get: Lookup, printed: Printed) -> Iterator[list[str]]:
    for name in BASELINES:
        theirs = printed.get(name, {})
        row = [name, _beside(seconds(get(name, "in-process")), theirs.get("smop"))]
        for what, column in (("level-set", "level_set"), ("admm", "admm")):
            record = get(name, what)
            row.append(_beside(seconds(record), theirs.get(column)))
            row.append(_beside(_steps(record), theirs.get(f"{column}_steps")))
        if any(row[2:]):
            yield row


def _steps(record: Record) -> str:
    return str(record["steps"]) if record.get("outcome") == "certified" else ""


def _roots(get: Lookup, names: list[str]) -> Iterator[list[object]]:
    for penalty in PENALTIES:
        for what in ("bmop", "nmop"):
            pairs = [
                (get(name, "in-process"), get(name, what))
                for name in names
                if f"/{penalty}/" in name and get(name, what)
            ]
            proved = [(a, b) for a, b in pairs if a.get("outcome") == b["outcome"] == "certified"]
            steps = [b["steps"] / a["steps"] for a, b in proved]
            if pairs:
                yield [
                    penalty,
                    what.upper(),
                    f"{len(proved)} of {len(pairs)}",
                    mean(lead(*pair) for pair in proved) or "",
                    f"{number(statistics.geometric_mean(steps))}×" if steps else "",
                ]


def _subproblems(get: Lookup) -> str:
    rows, wins = [], {"tall": [0, 0], "wide": [0, 0]}
    for name in SUBPROBLEMS:
        if not (record := get(name, "subproblem")):
            continue
        row = [name, f"{record['rows']:,} × {record['columns']:,}"]
        for start in ("cold", "warm"):
            runs = [record[start][solver] for solver in ("ssnal", "smoothing")]
            times = [run["seconds"] if run["finished"] else float("inf") for run in runs]
            row += [
                number(1000 * run["seconds"]) if run["finished"] else "unsolved" for run in runs
            ]
            tally = wins["tall" if record["rows"] > record["columns"] else "wide"]
            tally[0] += times[1] < times[0]
            tally[1] += 1
        rows.append(row)
    header = [
        "Instance",
        "Subproblem",
        "SSNAL, cold",
        "Smoothing, cold",
        "SSNAL, warm",
        "Smoothing, warm",
    ]
    verdict = " and ".join(f"{won} of {total} {shape} runs" for shape, (won, total) in wins.items())
    return paragraphs(
        table(header, rows), f"Smoothing Newton is the faster in {verdict}." if rows else ""
    )
