"""A server for many clients, each of which names it with the option ``server``."""
import threading
from collections.abc import Callable
from typing import Any

from ._context import Context, Option, callback
from ._library import c_string, ffi, lib, python_string


def serve(address: str, *, log: Callable[[str], object] | None = None, stop: threading.Event | None = None,
          **options: Option) -> None:
    """Does what ``lamstar serve`` does, until ``stop`` is set or Ctrl-C is pressed. ``log`` gets each line."""
    context = Context(options)

    def report(_user: Any, _status: int, message: Any) -> None:
        if log:
            log(python_string(message) or "")

    def watch(_user: Any) -> None:
        if stop and stop.is_set():
            lib.lamstar_interrupt(context.handle.pointer)

    reporter, watcher = callback("lamstar_report_fn", report), callback("lamstar_watch_fn", watch)
    with context.use() as pointer:
        lib.lamstar_set_reporter(pointer, reporter, ffi.NULL)
        lib.lamstar_set_watch(pointer, watcher, ffi.NULL)
        context.check(lib.lamstar_serve(pointer, c_string(address)))
