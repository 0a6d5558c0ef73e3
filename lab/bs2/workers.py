"""Spreads numbered pieces of work over processes that never outlive this one."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, nullcontext
from importlib import import_module
from types import ModuleType
from typing import Any, TypeVar

from bs2.errors import InputError

T = TypeVar("T")

CAN_FORK = "fork" in multiprocessing.get_all_start_methods()
_work: Callable[[int], Any] | None = None  # forked workers inherit it, lambdas and all
_parcel = b""  # others make it from this


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def map_in_workers(
    work: Callable[[int], T], set_up: Callable[[], Callable[[int], T]], numbers: range, count: int
) -> Iterator[T]:
    """Where processes cannot fork, each gets a copy of `set_up`, which gives its `work`. If that
    cannot be copied, as when it holds a generator or an open file, all is done here."""
    global _work
    parcel = b"" if CAN_FORK else _packed(set_up)
    if parcel is None:
        yield from map(work, numbers)
        return
    _work, others = work, set(multiprocessing.active_children())
    context = multiprocessing.get_context("fork" if CAN_FORK else "spawn")
    pool = ProcessPoolExecutor(
        min(count, len(numbers) or 1), context, _begin, (os.getpid(), parcel)
    )
    try:
        with nullcontext() if CAN_FORK else _main_hidden():
            results = pool.map(_do, numbers)
        yield from results
    except BaseException as error:
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
        if isinstance(error, BrokenProcessPool):
            raise InputError("a worker ended early: did Python code exit, or crash?") from None
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        _work = None


def _packed(set_up: object) -> bytes | None:
    try:
        # Unlike pickle, it can copy lambdas.
        return bytes(import_module("cloudpickle").dumps(set_up))
    except Exception:
        return None


@contextmanager
def _main_hidden() -> Iterator[None]:
    """A new process would otherwise run the user's script again, sweep and all."""
    main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


def _begin(parent: int, parcel: bytes) -> None:
    def follow_parent() -> None:
        # On Windows a process keeps its parent's number after that has gone.
        while (
            os.getppid() == parent
            and (process := multiprocessing.parent_process())
            and process.is_alive()
        ):
            time.sleep(0.2)
        os._exit(1)

    global _parcel
    _parcel = parcel
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent hears it too, and ends the workers
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=follow_parent, daemon=True).start()


def _do(number: int) -> Any:
    global _work
    _work = _work or pickle.loads(_parcel)()
    assert _work
    return _work(number)
