"""Writes the stored results into the two pages. It measures nothing."""

import sys
from pathlib import Path

from . import machine
from .bench import Bench, build
from .markdown import UNMEASURED, fill
from .paper import page_methods, page_solves
from .real import page
from .store import Record


def run(bench: Bench, docs: Path, with_older: bool) -> None:
    """Our results from other source code are left out, unless `with_older`."""
    commits: set[str] = set()
    left_out: set[str] = set()

    def get(subject: str, what: str) -> Record:
        record = bench.store.get(subject, what)
        if "build" not in record:
            return record
        if record["build"] != build()["build"] and not with_older:
            left_out.add(f"{subject} {what}")
            return {}
        commits.add(record["commit"])
        return record

    sections = page.sections(get)
    fill(docs / "paper.md", page_methods.sections(bench, get) | page_solves.sections(bench, get))
    described = bench.store.get("machine", "machine")
    sections["machine"] = (
        f"{machine.text(described)}\n- Unless noted, our figures are of commit"
        f" {' or '.join(sorted(commits))}."
        if described and commits
        else UNMEASURED
    )
    fill(docs / "benchmark.md", sections)
    if left_out:
        print(
            f"{len(left_out)} results, such as {min(left_out)}, are of other source code and were"
            " left out; measure them again, or render with --older",
            file=sys.stderr,
        )
