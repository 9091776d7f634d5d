"""Workers that are copies of this process, and so need not import the libraries again."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import Any, NoReturn, TypeVar

import cloudpickle
from joblib.externals.loky import BrokenProcessPool

T = TypeVar("T")

# These keep threads or open files of their own, which a copy would lack or share.
_NOT_TO_BE_COPIED = {"jax", "torch", "numba", "h5py", "netCDF4", "rasterio", "pyogrio"}


def can_fork() -> bool:
    return (
        sys.platform == "linux" and threading.active_count() == 1 and not _NOT_TO_BE_COPIED & set(sys.modules)
    )


class ForkedWorker:
    """One process, with as much of an executor's interface as a pool uses."""

    def __init__(self, environment: dict[str, str]) -> None:
        self._connection, theirs = Pipe()
        self._pid = os.fork()
        if self._pid == 0:
            self._connection.close()
            _serve(theirs, environment)
        theirs.close()
        self._has_ended = False
        self._caller = ThreadPoolExecutor(1)  # its thread starts with the first call, after all the forks

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        self._has_ended = self._has_ended or os.waitpid(self._pid, os.WNOHANG)[0] != 0
        if self._has_ended:
            raise BrokenProcessPool
        return self._caller.submit(self._call, function, arguments)

    def _call(self, *message: Any) -> Any:
        try:
            self._connection.send_bytes(cloudpickle.dumps(message))
            return self._connection.recv()
        except (EOFError, OSError):
            raise BrokenProcessPool from None

    def shutdown(self, kill_workers: bool = True) -> None:
        if not self._has_ended:
            os.kill(self._pid, signal.SIGKILL)
            os.waitpid(self._pid, 0)
            self._has_ended = True
        self._caller.shutdown()
        self._connection.close()


def shared_out(calls: Sequence[Callable[[], T]], workers: Sequence[ForkedWorker]) -> list[T]:
    """Each call's result. One that fails in its worker is made here, where its error can show."""
    waiting, idle = list(enumerate(calls)), list(workers)
    running: dict[Future[Any], tuple[int, ForkedWorker]] = {}
    results: dict[int, T] = {}
    while running or (waiting and idle):
        while waiting and idle:
            (position, call), worker = waiting.pop(), idle.pop()
            with suppress(BrokenProcessPool):
                running[worker.submit(call)] = position, worker
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            position, worker = running.pop(future)
            if future.exception() is None:
                results[position] = future.result()
                idle.append(worker)
    return [results[position] if position in results else call() for position, call in enumerate(calls)]


def _serve(connection: Connection, environment: dict[str, str]) -> NoReturn:
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent alone
        os.environ.update(environment)
        while True:
            function, arguments = connection.recv()
            connection.send(function(*arguments))
    finally:
        os._exit(0)
