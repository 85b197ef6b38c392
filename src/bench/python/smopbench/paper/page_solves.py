"""The sections of paper.md on the peers, and on where our time goes."""

from ..bench import Bench
from ..leads import lead
from ..markdown import UNMEASURED, count, megabytes, number, paragraphs, seconds, table
from ..store import Lookup
from .instances import COMPARED, PENALTIES, Instance
from .solves import catalogue
from .stage_ours import DETAILED_PENALTY
from .stage_systems import HUGE_RATIO, huge_instance, pass_instances

PEER_NAMES = ("celer", "skglm", "adelie", "sortedl1", "spgl1", "mllib")
GAPS = ("1e-3", "1e-6")


def sections(bench: Bench, get: Lookup) -> dict[str, str]:
    instances = [one for one in catalogue(bench).instances() if one.family in COMPARED]
    instances.sort(key=lambda instance: PENALTIES.index(instance.penalty))
    return {
        "peers": paragraphs(*(_peers(get, instances, gap) for gap in GAPS)),
        "ours": _ours(get, [one for one in instances if one.penalty == DETAILED_PENALTY]),
        "passes": _passes(bench, get),
        "huge": _huge(bench, get),
    }


def _peers(get: Lookup, instances: list[Instance], gap: str) -> str:
    rows = []
    for instance in instances:
        ours = get(instance.name, "spark")
        peers = [get(instance.name, f"{peer}@{gap}") for peer in PEER_NAMES]
        if ours and any(peers):
            times = map(seconds, [ours, *peers])
            rows.append([instance.name, *times, lead(ours, *peers) or ""])
    return table([f"Peers to {gap}", "Ours, to 1e-6", *PEER_NAMES, "Lead"], rows)


def _ours(get: Lookup, instances: list[Instance]) -> str:
    rows = []
    for instance in instances:
        ours, implicit, process = (
            get(instance.name, what) for what in ("spark", "implicit", "process")
        )
        if ours:
            rows.append(
                [
                    instance.name,
                    f"{ours['residualRatio']:.4g}",
                    count(ours["nonZeros"]),
                    seconds(ours),
                    number(ours["scanSeconds"]),
                    ours["passes"],
                    seconds(implicit),
                    number(ours["loadSeconds"]),
                    seconds(process),
                    megabytes(process.get("peakBytes")),
                ]
            )
    header = ["Instance", "Rho ratio", "Non-zeros", "Solve", "Of it, scans", "Passes"]
    return table([*header, "Implicit", "Load", "Process", "Peak MB"], rows)


def _passes(bench: Bench, get: Lookup) -> str:
    rows = [
        [
            instance.matrix.name,
            count(record["entries"]),
            number(record["loadSeconds"]),
            seconds(get(instance.name, "reader")),
            megabytes(record["heapBytes"]),
            megabytes(record["bytes"]),
            number(1000 * record["scanSeconds"] / record["passes"]),
            number(1000 * record["readSeconds"]),
            number(1000 * record["jobSeconds"]),
        ]
        for instance in pass_instances(catalogue(bench))
        if (record := get(instance.name, "pass"))
    ]
    header = ["Matrix", "Entries", "Load, s", "Spark's reader, s", "Heap, MB", "Scanned, MB"]
    return table([*header, "Pass, ms", "Plain read, ms", "Empty job, ms"], rows)


def _huge(bench: Bench, get: Lookup) -> str:
    if not (record := get(huge_instance(catalogue(bench)).name, "implicit")):
        return UNMEASURED
    return (
        f"triazines at degree 6 has {record['columns']:,} columns. At the rho ratio {HUGE_RATIO} it"
        f" ends {record['outcome']} after {number(record['seconds'])} s and {record['passes']}"
        f" passes, with {megabytes(record['peakBytes'])} MB resident."
    )
