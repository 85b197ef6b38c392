"""What the stages share: options, stored results, the JVM, and the way our runs are timed."""

import hashlib
import re
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from . import REPEAT_SECONDS, REPEATS, TOP
from .jvm import Worker
from .store import Record, Store

# On two cores the JIT compiler takes one for half a minute. Unmeasured runs go on until its share
# of the time is this small, or for so many seconds: at the start, and before each measurement.
QUIET_COMPILER = 0.15
WARM_UP_SECONDS = 5.0
SETTLE_SECONDS = 1.5
# A run this long counts at once, unless compiling was a large part of it.
LONG_SECONDS = 4.0
# Now and then one run takes several times as long as the others, so a short one is never alone.
FEWEST_RUNS = 3


@cache
def build() -> Record:
    """Names the solver's source, so that results of other source are known as such."""
    sources = sorted((TOP / "src" / "main" / "java").rglob("*.java"))
    digest = hashlib.sha256(b"".join(file.read_bytes() for file in sources)).hexdigest()[:12]
    command = ["git", "-C", str(TOP), "log", "-1", "--format=%h", "--", "src/main/java"]
    commit = subprocess.run(command, capture_output=True, text=True).stdout.strip()
    return {"build": digest, "commit": commit}


@dataclass
class Bench:
    shared: Path
    cache: Path
    e2006: Path | None
    store: Store
    worker: Worker
    only: str
    solvers: list[str] | None
    cap: float
    fresh: bool
    failures: list[str] = field(default_factory=list)

    def selects(self, subject: str) -> bool:
        return re.search(self.only, subject) is not None

    def measure(self, subject: str, what: str, work: Callable[[], Record]) -> None:
        """Stores what our solver does, unless that is filtered out or known for this source."""
        holds = self.store.get(subject, what).get("build") == build()["build"]
        self._record(subject, what, holds, lambda: work() | build())

    def measure_peer(self, subject: str, what: str, work: Callable[[], Record]) -> None:
        """The same for a peer, whose result holds unless it was stopped at a lower cap."""
        old = self.store.get(subject, what)
        cut_short = old.get("outcome") == "stopped" and old["limit"] < self.cap
        self._record(subject, what, bool(old) and not cut_short, work)

    def stopped(self) -> Record:
        return {"outcome": "stopped", "limit": self.cap}

    def prepared(self, subject: str, what: str, work: Callable[[], Record]) -> Record:
        """A part of a problem's definition, such as its rho. It is found once and kept."""
        kept = Store(self.cache / "aims")
        if not kept.get(subject, what):
            kept.put(subject, what, work())
        return kept.get(subject, what)

    def repeat(self, run: Callable[[], Record]) -> Record:
        """The reply of median time, after unmeasured runs. A long run may be the only one."""
        start, compiled = time.perf_counter(), self._compiled()
        first = run()
        is_quiet = self._is_quiet(start, compiled)
        if not first["finished"] or (first["seconds"] > LONG_SECONDS and is_quiet):
            return first | {"runs": 1}
        if first["seconds"] < SETTLE_SECONDS and not is_quiet:
            self.settle(run, SETTLE_SECONDS)
        replies: list[Record] = []
        while len(replies) < REPEATS:
            replies.append(run())
            spent = sum(one["seconds"] for one in replies)
            if spent >= (REPEAT_SECONDS if len(replies) >= FEWEST_RUNS else LONG_SECONDS):
                break
        replies.sort(key=lambda reply: reply["seconds"])
        return replies[len(replies) // 2] | {"runs": len(replies)}

    def settle(self, run: Callable[[], Record], most_seconds: float = WARM_UP_SECONDS) -> None:
        """Repeats the run until the JVM has compiled it."""
        end = time.perf_counter() + most_seconds
        while time.perf_counter() < end:
            start, compiled = time.perf_counter(), self._compiled()
            # A compilation counts only when it ends, so a short window could miss it.
            while time.perf_counter() < start + most_seconds / 5:
                run()
            if self._is_quiet(start, compiled):
                return

    def _compiled(self) -> float:
        return float(self.worker.ask("compiled")["seconds"])

    def _is_quiet(self, start: float, compiled: float) -> bool:
        elapsed = time.perf_counter() - start
        is_long_enough = elapsed >= SETTLE_SECONDS / 5
        return is_long_enough and self._compiled() - compiled < QUIET_COMPILER * elapsed

    def _record(self, subject: str, what: str, holds: bool, work: Callable[[], Record]) -> None:
        is_wanted = self.selects(subject) and (not self.solvers or what in self.solvers)
        if not is_wanted or (holds and not self.fresh):
            return
        start = time.perf_counter()
        try:
            record = work()
        except RuntimeError as error:
            self.failures.append(f"{subject} {what}: {error}")
            print("FAILED", self.failures[-1], flush=True)
            return
        self.store.put(subject, what, record)
        keys = [key for key in ("seconds", "passes", "gap", "error") if key in record]
        words = [record.get("outcome", "done"), *(f"{key} {record[key]:.3g}" for key in keys)]
        spent = time.perf_counter() - start
        print(f"{subject:28}{what:14}{', '.join(words)} ({spent:.0f} s)", flush=True)


def scalars(reply: Record) -> Record:
    return {key: value for key, value in reply.items() if not isinstance(value, list | dict)}


def outcome(reply: Record, passed: bool) -> Record:
    """Of one of our runs, given the judge's verdict on it."""
    if not reply["finished"]:
        return {"outcome": "unproved"}
    return {"outcome": "certified" if passed else "missed"}
