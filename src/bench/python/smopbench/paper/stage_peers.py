"""The peers' times to a loose gap and to ours. Each is handed the optimal lambda."""

import dataclasses
from collections.abc import Callable
from functools import partial

from scipy import sparse

from .. import TOLERANCE, forked
from ..bench import Bench
from ..store import Record
from . import peers, solves
from .certificate import polar
from .instances import COMPARED, Instance
from .ladder import Run, climb
from .peers import Call, Hints, Peer, Tuning
from .prepare import aim

# The goals, by the suffix that their measurements' names carry.
GOALS = {"@1e-3": 1e-3, "@1e-6": TOLERANCE}
LOOSEST_LEVEL = 0.5
MLLIB_SCALES = (1e-3, 1e-6, 1e-9, 0.0)


def run(bench: Bench) -> None:
    instances = solves.instances(bench, *COMPARED)
    for instance in instances:
        for peer in peers.PEERS[instance.penalty]:
            _to_each_goal(bench, instance, peer.name, partial(_python_peer, bench, instance, peer))
    for instance in instances:
        if instance.penalty == "l1":
            _to_each_goal(bench, instance, "mllib", partial(_mllib, bench, instance))


def _to_each_goal(
    bench: Bench, instance: Instance, name: str, work: Callable[[float], Record]
) -> None:
    def measured(goal: float) -> Record:
        loose = bench.store.get(instance.name, name + next(iter(GOALS)))
        # What was stopped short of the loose gap cannot reach the tight one either.
        if goal == TOLERANCE and loose.get("outcome") == "stopped" and loose["limit"] >= bench.cap:
            return loose
        return work(goal) | {"limit": bench.cap}

    for suffix, goal in GOALS.items():
        bench.measure_peer(instance.name, name + suffix, partial(measured, goal))


def _python_peer(bench: Bench, instance: Instance, peer: Peer, goal: float) -> Record:
    problem = solves.problem_of(bench, instance)
    objective = problem.rho**2 / 2 + problem.lam * aim(bench, instance)["objective"]
    lambda_max = polar(problem.penalty, problem.a.T @ problem.b)
    kind = (peer, problem.penalty, sparse.issparse(problem.a))
    if peer.compiles:
        peers.warm_up(*kind)

    def attempt(tuning: Tuning, seconds: float, level: float) -> Run | None:
        def set_up() -> Call:
            peers.warm_up.__wrapped__(*kind)
            return peer.set_up(problem, Hints(lambda_max, objective, tuning), level)

        result = forked.run(set_up, seconds)
        return Run(result[0], problem.gap(result[1])) if result else None

    usual = peer.usual_tuning(problem.lam / lambda_max)
    levels = [goal * scale for scale in peer.scales if goal * scale < LOOSEST_LEVEL]
    first = levels.index(goal * peer.scales[peer.first])
    record = climb(partial(attempt, usual, bench.cap), levels, first, goal)
    if record["outcome"] != "certified":
        return record
    record["tuning"] = dataclasses.asdict(usual)
    for tuning in (other for other in peer.tunings if other != usual):
        trial = attempt(tuning, record["seconds"], record["level"])
        if trial and trial.gap <= goal and trial.seconds < record["seconds"]:
            record |= dataclasses.asdict(trial) | {"tuning": dataclasses.asdict(tuning)}
    return record


def _mllib(bench: Bench, instance: Instance, goal: float) -> Record:
    problem = solves.problem_of(bench, instance)

    def fit(case: Instance, lam: float, seconds: float, tolerance: float) -> Record:
        stored = case.fields | {"width": solves.width(bench, case)}
        bench.worker.hold(stored, "loadRows")
        return bench.worker.ask("mllib", {"lambda": lam}, tolerance=tolerance, limit=seconds)

    def attempt(tolerance: float) -> Run | None:
        reply = fit(instance, problem.lam, bench.cap, tolerance)
        if not reply:
            return None
        return Run(reply["seconds"], problem.gap(solves.answer_of(reply, problem)))

    if "mllib" not in bench.worker.warmed:
        fit(Instance("warm-up", solves.catalogue(bench).polynomial("housing", 5)), 1.0, 10.0, 0.0)
        bench.worker.warmed.add("mllib")
    return climb(attempt, [goal * scale for scale in MLLIB_SCALES], 1, goal)
