"""Runs a peer in a fork, which shares the matrix and the compiled code and can be killed."""

import logging
import multiprocessing
import statistics
import time
import warnings
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import TypeVar

from . import REPEAT_SECONDS

Result = TypeVar("Result")
SET_UP_LIMIT = 180.0


def run(
    set_up: Callable[[], Callable[[], Result]], limit: float, repeats: int = 1
) -> tuple[float, Result] | None:
    """Times the call that `set_up` returns. None if it was stopped at the limit.

    A peer that uses OpenMP must run in the fork alone, since OpenMP's threads do not survive one.
    """
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_time, args=(sender, set_up, repeats), daemon=True)
    child.start()
    sender.close()
    try:
        if not receiver.poll(SET_UP_LIMIT):
            raise RuntimeError("the peer hung while it was set up")
        receiver.recv()
        if not receiver.poll(limit):
            return None
        receiver.recv()
        timed: tuple[float, Result] = receiver.recv()
        return timed
    except EOFError as error:
        raise RuntimeError("the peer ended without an answer") from error
    finally:
        child.kill()
        child.join()
        receiver.close()


def _time(sender: Connection, set_up: Callable[[], Callable[[], Result]], repeats: int) -> None:
    warnings.simplefilter("ignore")
    logging.disable(logging.WARNING)
    call = set_up()
    sender.send("ready")
    times: list[float] = []
    while len(times) < repeats and sum(times) < REPEAT_SECONDS:
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
        if len(times) == 1:
            sender.send("in time")
    sender.send((statistics.median(times), result))
