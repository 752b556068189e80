"""Carries exceptions across the C library, which cannot unwind.

An exception in a callback is held, the callback cancels the call, and the exception is raised once
the library has returned.
"""

from __future__ import annotations

import signal
import threading
import weakref
from collections.abc import Callable
from types import FrameType
from typing import Any


class _Held(threading.local):
    exception: BaseException | None = None
    interruptible: bool = False  # the library is calling back only to let a signal in


held = _Held()
live_callbacks: weakref.WeakSet[object] = weakref.WeakSet()


class _HoldingHandler:
    """Python runs a signal's handler on entry to a callback, before any `try` can catch for it."""

    def __init__(self, handler: Callable[[int, FrameType | None], object]) -> None:
        self.handler = handler

    def __call__(self, number: int, frame: FrameType | None) -> None:
        try:
            self.handler(number, frame)
        except BaseException as exception:
            if held.exception is not None:  # a second Ctrl-C breaks into a callback that is stuck
                raise
            held.exception = exception


def on_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def _raising_handlers() -> dict[int, Callable[[int, FrameType | None], object]]:
    if not (live_callbacks or held.interruptible) or not on_main_thread():
        return {}
    return {
        number: handler
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGALRM)
        if callable(handler := signal.getsignal(number))
        and not isinstance(handler, _HoldingHandler)
    }


def call_holding_exceptions(function: Callable[..., Any], *arguments: Any) -> Any:
    handlers = _raising_handlers()
    try:
        for number, handler in handlers.items():
            signal.signal(number, _HoldingHandler(handler))
        result = function(*arguments)
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        exception, held.exception = held.exception, None
    if exception is not None:
        raise exception
    return result
