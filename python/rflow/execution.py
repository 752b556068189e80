"""Threads and vector instructions. These settings hold for the whole process."""

from __future__ import annotations

import contextlib
import os
import threading
from collections.abc import Iterator

from ._library import call, context


class _Threads:
    """While solves that ask for different counts overlap, the largest holds."""

    def __init__(self) -> None:
        self.default = 1
        self.forget_requests()

    def forget_requests(self) -> None:
        self.lock = threading.Lock()
        self.requests: list[int] = []
        self.apply()

    def apply(self) -> None:
        call("rf_context_set_threads", context, max(self.requests, default=self.default))


_threads = _Threads()
os.register_at_fork(after_in_child=_threads.forget_requests)


def set_threads(count: int) -> None:
    """The threads for evaluating fields, and for solves that name no count; at first 1."""
    with _threads.lock:
        call("rf_context_set_threads", context, count)
        _threads.default = count
        _threads.apply()


def threads() -> int:
    """The number of threads now in force."""
    return int(call("rf_context_threads", context))


@contextlib.contextmanager
def using_threads(count: int | None) -> Iterator[None]:
    if count is None:
        yield
        return
    with _threads.lock:
        call("rf_context_set_threads", context, count)
        _threads.requests.append(count)
        _threads.apply()
    try:
        yield
    finally:
        with _threads.lock:
            _threads.requests.remove(count)
            _threads.apply()


def set_instructions(name: str) -> None:
    """Chooses "portable", "avx2" or "avx512" kernels; at first the widest that will run."""
    call("rf_context_set_instructions", context, name)


def instructions() -> str:
    """The vector instructions now in force."""
    return str(call("rf_context_instructions", context))
