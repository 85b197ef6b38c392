"""The JVM that fits arrays. It starts at the first fit, and ends with this process.

The two talk through its standard input and output; `internal.bridge.MessageFraming` has the format.
"""

from __future__ import annotations

import atexit
import json
import os
import struct
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import IO, Any, cast

import numpy as np
from numpy.typing import NDArray

from sparksmop._jar import any_jar
from sparksmop._runtime import INCUBATOR_WARNING, java
from sparksmop._sharing import jvm_options

_MAIN_CLASS = "sparksmop.internal.bridge.Worker"
_LENGTH = struct.Struct("<i")
_END_OF_MESSAGE = -1
_PIPE_BYTES = 1 << 20
_JVM_OPTIONS = [
    "--add-modules=jdk.incubator.vector",
    # An idle JVM gives its memory back.
    "-XX:G1PeriodicGCInterval=20000",
    # Standard output is for the replies alone.
    "-XX:+DisplayVMOutputToStderr",
    "-Xlog:disable",
    "-Xlog:all=warning:stderr",
]
_FAILURES: dict[str, type[Exception]] = {
    "input": ValueError,
    "memory": MemoryError,
    "storage": OSError,
}

Names = Callable[[list[int]], list[str]]


class _Worker:
    def __init__(self) -> None:
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 - it lives as long as the JVM
        self.process = subprocess.Popen(
            [java(), *jvm_options(), *_JVM_OPTIONS, "-cp", any_jar(), _MAIN_CLASS],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            # Ctrl-C at a prompt is not meant for an idle JVM.
            start_new_session=True,
        )
        self._requests = cast(IO[bytes], self.process.stdin)
        self._replies = cast(IO[bytes], self.process.stdout)
        _widen(self._requests)

    def exchange(
        self, header: Mapping[str, Any], arrays: Iterable[NDArray[Any]], names: Names
    ) -> dict[str, Any]:
        try:
            self._send(header, arrays)
            while "namesWanted" in (reply := self._receive()):
                self._send({"names": names(reply["namesWanted"])}, [])
        except (BrokenPipeError, EOFError):
            raise RuntimeError(self._last_words()) from None
        return reply

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        for stream in (self._requests, self._replies, self._log):
            with suppress(OSError):
                stream.close()

    def _send(self, header: Mapping[str, Any], arrays: Iterable[NDArray[Any]]) -> None:
        self._write(json.dumps(header).encode())
        for array in arrays:
            self._write(array.reshape(-1).view(np.uint8).data)
        self._requests.write(_LENGTH.pack(_END_OF_MESSAGE))
        self._requests.flush()

    def _write(self, frame: bytes | memoryview) -> None:
        self._requests.write(_LENGTH.pack(len(frame)))
        self._requests.write(frame)

    def _receive(self) -> dict[str, Any]:
        (length,) = _LENGTH.unpack(self._read(_LENGTH.size))
        reply: dict[str, Any] = json.loads(self._read(length))
        return reply

    def _read(self, length: int) -> bytes:
        data = self._replies.read(length)
        if len(data) < length:
            raise EOFError
        return data

    def _last_words(self) -> str:
        code = self.process.wait()
        self._log.seek(0)
        said = b"".join(line for line in self._log if not line.startswith(INCUBATOR_WARNING))
        cause = said.decode(errors="replace").strip()[-2000:] or "The system may be out of memory."
        return f"The solver's JVM, which must be Java 17 or later, ended with code {code}. {cause}"


_lock = threading.Lock()
_worker: _Worker | None = None


def ask(
    header: Mapping[str, Any],
    arrays: Iterable[NDArray[Any]] = (),
    names: Names = lambda columns: [],
) -> dict[str, Any]:
    """Sends one request and returns its reply. Threads take turns.

    :param arrays: contiguous and little-endian
    :param names: names the few columns that the reply speaks of
    """
    global _worker
    with _lock:
        if _worker is None or _worker.process.poll() is not None:
            _stop()
            _worker = _Worker()
        try:
            reply = _worker.exchange(header, arrays, names)
        except BaseException:
            # After Ctrl-C the JVM is still solving, or is part of the way through a message.
            _stop()
            raise
    return checked(reply)


def checked(reply: dict[str, Any]) -> dict[str, Any]:
    """Raises the failure that a reply may hold. `internal.stage.Failures` has the kinds."""
    if "failure" in reply:
        raise _FAILURES.get(reply["failure"], RuntimeError)(reply["message"])
    return reply


def absolute(folder: str | os.PathLike[str]) -> str:
    """The solver's JVM keeps the working directory of the first fit. It refuses a URL itself."""
    text = os.fspath(folder)
    return text if not text or "://" in text else os.path.abspath(text)


def _widen(pipe: IO[bytes]) -> None:
    """Lets Python write ahead of the JVM. Only Linux can, and it may refuse."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)


@atexit.register
def _stop() -> None:
    global _worker
    if _worker is not None:
        _worker.stop()
        _worker = None


def _forget() -> None:
    """A forked process leaves its parent's JVM alone, and starts its own."""
    global _lock, _worker
    _lock, _worker = threading.Lock(), None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget)
