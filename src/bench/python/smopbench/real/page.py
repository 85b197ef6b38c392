"""The sections of benchmark.md on the real data."""

import statistics

from .. import leads
from ..leads import Lead, lead
from ..markdown import UNMEASURED, count, megabytes, number, paragraphs, scientific, seconds, table
from ..store import Lookup, Record
from . import stage_biobank, stage_losses, stage_select, stage_tall, stage_text
from .cases import MODELS, SMALL_SETS, Case, of_model, splits
from .datasets import REAL, SHAPES
from .stage_genotypes import COHORTS, ENGINES, PASS_CASE, PEOPLE
from .stage_models import FUSED, FUSED_RATIO, LABEL_COUNTS, MANY_LABELS
from .stage_paths import COMMAND_CASE, VALIDATED


def sections(get: Lookup) -> dict[str, str]:
    lasso = of_model("lasso")
    larger = {one.data: _lead(get, one) for one in lasso if one.data not in SMALL_SETS}
    others = of_model(*(model for model in MODELS if model != "lasso"))
    return {
        "paths": paragraphs(
            _paths(get, lasso), leads.summary("Our lead on the larger sets", larger)
        ),
        "folds": _folds(get),
        "command": _command(get(COMMAND_CASE.name, "command")),
        "unseen": _unseen(get),
        "models": _paths(get, others),
        "penalties": _penalties(get),
        "genotype-pass": _genotype_pass(get),
        "cohort": _cohort(get),
        "biobank": _biobank(get),
        "resumed": _resumed(get),
        "growth": _growth(get),
        "largest": _largest(get(stage_biobank.LARGEST.name, "ours-solve")),
        "tall": _tall(get),
        "select": _select(get),
        "loci": _loci(get(stage_select.COHORT.name, "select")),
        "text": _text(get),
        "counting": _counting(get),
        "losses": _losses(get),
        "logistic": _logistic(get),
        "labels": _labels(get),
        "fused": _fused(get(FUSED.name, "ours-solve")),
    }


def timed(record: Record) -> str:
    """Seconds, with the gap in brackets."""
    has_both = record.get("outcome") in ("certified", "finished") and "gap" in record
    return seconds(record) + (f" ({scientific(record['gap'])})" if has_both else "")


def _lead(get: Lookup, case: Case) -> Lead | None:
    return lead(get(case.name, "ours"), *(get(case.name, peer) for peer in case.peers))


def _paths(get: Lookup, cases: list[Case]) -> str:
    names = list(dict.fromkeys(peer for case in cases for peer in case.peers))
    rows = [
        [
            case.name.removesuffix("/lasso"),
            ours["points"],
            count(ours["nonZeros"]),
            timed(ours),
            seconds(get(case.name, "ours-smop")),
            *(timed(get(case.name, name)) for name in names),
            _lead(get, case) or "",
            ours["passes"],
            number(ours["loadSeconds"]),
        ]
        for case in cases
        if (ours := get(case.name, "ours"))
    ]
    header = ["Set", "Points", "Non-zeros", "Ours", "SMOP alone"]
    return table([*header, *names, "Lead", "Passes", "Load"], rows)


def _penalties(get: Lookup) -> str:
    records = {case.model: get(case.name, "ours-adaptive") for case in VALIDATED}
    each = {model: one["seconds"] / one["points"] for model, one in records.items() if one}
    rows = [
        [
            model,
            records[model]["points"],
            count(records[model]["nonZeros"]),
            timed(records[model]),
            number(1000 * cost),
            f"{number(cost / each['lasso'])}×" if "lasso" in each else "",
        ]
        for model, cost in each.items()
    ]
    return table(["Model", "Points", "Non-zeros", "Ours", "A point, ms", "Over the lasso's"], rows)


def _folds(get: Lookup) -> str:
    rows = []
    on_its_grid: dict[str, Lead | None] = {}
    on_ours: dict[str, Lead | None] = {}
    for case in of_model("lasso"):
        peer, same, adaptive = (
            get(case.name, what) for what in ("cv.glmnet", "ours-folds", "ours-adaptive")
        )
        on_its_grid[case.data], on_ours[case.data] = lead(same, peer), lead(adaptive, peer)
        if same or adaptive:
            rows.append(
                [
                    case.data,
                    seconds(peer),
                    seconds(same),
                    on_its_grid[case.data] or "",
                    seconds(adaptive),
                    on_ours[case.data] or "",
                    count(adaptive.get("points")),
                ]
            )
    header = ["Set", "cv.glmnet", "Ours, its grid", "Lead", "Ours, default", "Lead", "Its points"]
    return paragraphs(
        table(header, rows),
        leads.summary("Our lead on glmnet's grid", on_its_grid),
        leads.summary("Our lead with the default path", on_ours),
    )


def _command(record: Record) -> str:
    if not record:
        return UNMEASURED
    return (
        f"It takes {number(record['seconds'])} s, of which the solver has"
        f" {number(record['solveSeconds'])} s and {record['passes']} passes, and at most"
        f" {megabytes(record['peakBytes'])} MB of memory."
    )


def _unseen(get: Lookup) -> str:
    rows = []
    for data in REAL:
        pairs = [(get(case.name, "ours"), get(case.name, "cv.glmnet")) for case in splits(data)]
        pairs = [pair for pair in pairs if all("error" in record for record in pair)]
        if not pairs:
            continue
        errors, sizes = (
            [statistics.mean(pair[side][key] for pair in pairs) for side in (0, 1)]
            for key in ("error", "nonZeros")
        )
        figures = [f"{error:#.4g}" for error in errors] + [f"{errors[0] / errors[1] - 1:+.1%}"]
        rows.append([data, len(pairs), *figures, *(count(round(size)) for size in sizes)])
    header = ["Set", "Splits", "Our error", "cv.glmnet's", "Difference"]
    return table([*header, "Our non-zeros", "cv.glmnet's"], rows)


def _losses(get: Lookup) -> str:
    rows = []
    for name in (*stage_losses.SMALL_SETS, stage_losses.SURVIVAL, stage_losses.BANKING):
        ours, *peers = (get(name, who) for who in ("ours", "cv.glmnet", "adelie"))
        if ours:
            times = [seconds(one) for one in (ours, *peers)]
            right = " and ".join(f"{r['accuracy']:.1%}" for r in (ours, *peers) if "accuracy" in r)
            rows.append([name, count(ours["nonZeros"]), *times, lead(ours, *peers) or "", right])
    header = ["Set", "Non-zeros", "Ours", "cv.glmnet", "adelie", "Lead"]
    return table([*header, "Test accuracy, ours and glmnet's"], rows)


def _logistic(get: Lookup) -> str:
    rows = []
    for case in of_model("logistic"):
        ours, mllib = get(case.name, "ours-solve"), get(case.name, "mllib")
        if ours:
            figures = [count(ours["nonZeros"]), timed(ours), timed(mllib), lead(ours, mllib) or ""]
            rows.append([case.data, *figures])
    return table(["Set", "Non-zeros", "Ours", "MLlib", "Lead"], rows)


def _labels(get: Lookup) -> str:
    rows = [
        [labels, timed(record), record["passes"]]
        for labels in LABEL_COUNTS
        if (record := get(MANY_LABELS.name, f"labels-{labels}"))
    ]
    return table(["Labels", "Ours", "Passes"], rows)


def _fused(record: Record) -> str:
    if not record:
        return UNMEASURED
    header = ["Shape", "Rho ratio", "Non-zeros", "Ours", "Passes"]
    shape = " × ".join(map(count, SHAPES[FUSED.data]))
    row = [shape, FUSED_RATIO, count(record["nonZeros"]), timed(record), record["passes"]]
    return table(header, [row])


def _genotype_pass(get: Lookup) -> str:
    rows = [
        [
            what,
            megabytes(record["heapBytes"]),
            number(record["loadSeconds"]),
            timed(record),
            record["passes"],
            number(1000 * record["scanSeconds"] / record["passes"]),
        ]
        for what in ENGINES
        if (record := get(PASS_CASE.name, what))
    ]
    return table(["Stored as", "Heap, MB", "Load", "Solve", "Passes", "Pass, ms"], rows)


def _cohort(get: Lookup) -> str:
    rows = [
        [
            f"{PEOPLE:,} × {variants:,}",
            record["rhoRatio"],
            count(record["nonZeros"]),
            megabytes(record["heapBytes"]),
            number(record["loadSeconds"]),
            seconds(record),
            number(record["scanSeconds"]),
            record["passes"],
        ]
        for name, variants in COHORTS.items()
        if (record := get(name, "ours"))
    ]
    header = ["People × variants", "Rho ratio", "Non-zeros", "Heap, MB", "Load", "Solve"]
    return table([*header, "Of it, scans", "Passes"], rows)


def _biobank(get: Lookup) -> str:
    rows = []
    for cohort in stage_biobank.COHORTS:
        ours, peer = get(cohort.name, "ours"), get(cohort.name, "bigstatsr")
        if ours:
            sizes = [count(ours[key]) for key in ("points", "nonZeros", "mostNonZeros", "passes")]
            times = [ours["stop"], timed(ours), seconds(peer), lead(ours, peer) or ""]
            fits = [f"{one['rSquared']:.4f}" if "rSquared" in one else "" for one in (ours, peer)]
            rows.append([f"{cohort.people:,} × {cohort.variants:,}", *sizes, *times, *fits])
    header = ["People × variants", "Points", "Chosen", "At the last point", "Passes", "Stop"]
    return table([*header, "Ours", "bigstatsr", "Lead", "Our R²", "Its R²"], rows)


def _resumed(get: Lookup) -> str:
    whole, ours = (get(stage_biobank.COHORTS[-1].name, run) for run in ("ours", "ours-resumed"))
    if not (whole and ours):
        return UNMEASURED
    return (
        f"Killed after {number(ours['killedAfter'])} s of its {number(whole['seconds'])}, the last"
        f" path resumes from its checkpoint, and takes {number(ours['seconds'])} s more. It ends"
        f" with {ours['points']} points, proved to {scientific(ours['gap'])}, and chooses"
        f" {count(ours['nonZeros'])} variants."
    )


def _growth(get: Lookup) -> str:
    records = [get(cohort.name, "ours") for cohort in stage_biobank.GROWING]
    if not all(records):
        return UNMEASURED
    rows = [
        [f"{cohort.people:,} × {cohort.variants:,}", count(ours["points"]), count(ours["passes"])]
        + [
            f"{number(ours[key])} ({number(ours[key] / records[0][key])}×)"
            for key in ("seconds", "solveSeconds")
        ]
        for cohort, ours in zip(stage_biobank.GROWING, records, strict=True)
    ]
    return table(["People × variants", "Points", "Passes", "Process", "Of it, the solver"], rows)


def _largest(ours: Record) -> str:
    if not ours:
        return UNMEASURED
    return (
        f"It chooses {count(ours['nonZeros'])} variants and is proved to {scientific(ours['gap'])},"
        f" after {count(round(ours['seconds']))} s and {ours['passes']} passes."
    )


def _select(get: Lookup) -> str:
    header = ["Set", "Columns per fit", "Ours, s", "glmnet, s", "Lead", "Passes", "Of one path"]
    rows = []
    for case in stage_select.CASES:
        ours, peer = get(case.name, "select"), get(case.name, "glmnet-halves")
        if ours and peer:
            times = [seconds(ours), seconds(peer), lead(ours, peer)]
            passes = [ours["passes"], ours["passesOfOne"]]
            memory = megabytes(ours["peakBytes"])
            rows.append([case.data, ours["columnsPerFit"], *times, *passes, memory])
    return table([*header, "Peak MB"], rows)


def _loci(found: Record) -> str:
    if not found:
        return UNMEASURED
    cohort = stage_select.COHORT
    return (
        f"A mosaic cohort has {cohort.people:,} people and {cohort.variants:,} variants, of which"
        f" {cohort.causal} are causal. In {seconds(found)} s, `select` finds {found['stable']}"
        f" stable variants and {found['stableLoci']} stable loci. Of those loci,"
        f" {found['spanning']} have a causal variant between their first and last member, and"
        f" {found['linked']} have a lead variant that is causal or linked to a causal one"
        f" (r² above {stage_select.LINKED})."
    )


def _text(get: Lookup) -> str:
    cases = (stage_text.ALL_ROWS, stage_text.WITH_UNSEEN)
    (ours, peers), (own_error, their_error) = (
        [get(case.name, who) for who in ("text", "text-peers")] for case in cases
    )
    if not (ours and peers and own_error and "error" in their_error):
        return UNMEASURED
    return (
        f"It takes {seconds(ours)} s, of which loading has {number(ours['loadSeconds'])} s and the"
        f" solver {number(ours['solveSeconds'])} s. CountVectorizer and cv.glmnet take"
        f" {seconds(peers)} s, a lead of {lead(ours, peers)}. Fitted to four fifths of the reviews,"
        f" our RMSE on the rest is {own_error['error']:.4f}, and theirs {their_error['error']:.4f}."
    )


def _counting(get: Lookup) -> str:
    reviews = stage_text.ALL_ROWS.name
    ours, mllib, peers = (get(reviews, what) for what in ("count", "mllib-count", "text-peers"))
    small, large = (get(stage_text.corpus(times), "count") for times in stage_text.GROWTH)
    if not (ours and mllib and "countSeconds" in peers and small and large):
        return UNMEASURED
    python = {"outcome": "finished", "seconds": peers["countSeconds"]}
    ours = ours | {"outcome": "certified"}
    rows: list[list[object]] = [
        ["Ours", seconds(ours), ""],
        ["scikit-learn's CountVectorizer", seconds(python), lead(ours, python)],
        ["MLlib's NGram and CountVectorizer", seconds(mllib), lead(ours, mllib)],
    ]
    growth = (
        f"A generated corpus of as many words has {small['columns']:,} phrases, and loads in"
        f" {seconds(small)} s. One of ten times the words has {large['columns']:,}, and takes"
        f" {seconds(large)} s: {number(large['seconds'] / small['seconds'])} times as long."
    )
    return paragraphs(table(["Counting", "Seconds", "Lead"], rows), growth)


def _tall(get: Lookup) -> str:
    ours, peer = (get(stage_tall.name(stage_tall.WARM_ROWS), who) for who in ("ours", "LassoCV"))
    cold = get(stage_tall.name(stage_tall.COLD_ROWS), "command")
    if not (ours and peer and cold):
        return UNMEASURED
    return (
        f"On {stage_tall.WARM_ROWS:,} rows, a warm `SmopRegressorCV` takes {seconds(ours)} s and"
        f" `LassoCV` {seconds(peer)} s, a lead of {lead(ours, peer)}. On {stage_tall.COLD_ROWS:,}"
        f" rows of CSV, a cold `path` in a heap of {stage_tall.COLD_HEAP} takes {seconds(cold)} s,"
        f" of which the solver has {number(cold['solveSeconds'])} s, and chooses"
        f" {cold['nonZeros']} columns."
    )
