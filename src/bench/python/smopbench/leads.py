"""How many times faster we are than a peer. A stopped peer gives only a lower bound."""

import statistics
from collections.abc import Iterable
from dataclasses import dataclass

from .markdown import number
from .store import Record


@dataclass(frozen=True)
class Lead:
    factor: float
    is_bound: bool

    def __str__(self) -> str:
        return f"{'> ' if self.is_bound else ''}{number(self.factor)}×"


def lead(ours: Record, *peers: Record) -> Lead | None:
    """Over the fastest of the peers. None if our answer is unproved or no peer has a time."""
    times = [
        (peer["limit"], True) if peer["outcome"] == "stopped" else (peer["seconds"], False)
        for peer in peers
        if peer and peer["outcome"] not in ("missed", "unproved")
    ]
    if not times or ours.get("outcome") != "certified":
        return None
    seconds, is_bound = min(times)
    return Lead(seconds / ours["seconds"], is_bound)


def mean(leads: Iterable[Lead | None]) -> Lead | None:
    """Geometric."""
    known = [one for one in leads if one]
    if not known:
        return None
    factor = statistics.geometric_mean(one.factor for one in known)
    return Lead(factor, any(one.is_bound for one in known))


def summary(subject: str, leads: dict[str, Lead | None]) -> str:
    """A sentence with the mean, the sets that it covers and the count of stopped runs."""
    known = {name: one for name, one in leads.items() if one}
    if not known:
        return ""
    stopped = sum(one.is_bound for one in known.values())
    sentence = f"{subject}: {mean(known.values())} in geometric mean over {', '.join(known)}."
    bound = f"The peer was stopped in {stopped} of these {len(known)}, so the mean is a lower bound"
    return f"{sentence} {bound}." if stopped else sentence
