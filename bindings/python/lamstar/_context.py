"""Contexts, and the rules that keep the library safe from any use of this package.

- A C object is freed by a finaliser that holds its owner, so no context goes before its objects.
- One call at a time uses a context. A run has a context of its own, so runs never wait for each other.
- An exception in a callback stops the call that is running, and is raised from that call.
"""
import os
import threading
import weakref
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from types import TracebackType
from typing import Any

from ._library import c_string, ffi, lib, python_string
from .errors import BadInput, Error, Limit

Option = str | int | float | bool | os.PathLike[str] | None

_ERRORS: dict[int, type[Error]] = {lib.LAMSTAR_BAD_INPUT: BadInput, lib.LAMSTAR_LIMIT: Limit}
_running = threading.local()


def _free(destroy: Callable[[Any], None], pointer: Any, _owner: object) -> None:
    destroy(pointer)


class Handle:
    """A pointer to a C object, which lives as long as this does. It keeps ``owner`` alive for longer."""

    def __init__(self, pointer: Any, destroy: Callable[[Any], None], owner: object) -> None:
        self._pointer = pointer
        self._finaliser = weakref.finalize(self, _free, destroy, pointer, owner)
        self._finaliser.atexit = False  # a daemon thread may still be using it

    @property
    def pointer(self) -> Any:
        """The collector frees a cycle before it runs the ``__del__`` methods in it, which can then get here."""
        if not self._finaliser.alive:
            raise Error("the object has been freed")
        return self._pointer

    def close(self) -> None:
        self._finaliser()


def _stop_call(_kind: type[BaseException], exception: BaseException, _traceback: TracebackType) -> None:
    context = getattr(_running, "context", None)
    if context and not context.stopped_by:
        context.stopped_by = exception
        lib.lamstar_interrupt(context.handle.pointer)


def callback(signature: str, function: Callable[..., Any]) -> Any:
    """A function pointer, which C may use for as long as Python keeps it. If it raises, it returns 0."""
    return ffi.callback(signature, function, onerror=_stop_call)


def _look_for_signals(_user: Any) -> None:
    """To enter any Python function runs the handlers of pending signals."""


def _append(pieces: Any, text: Any, size: int) -> bool:
    ffi.from_handle(pieces).append(ffi.unpack(text, size))
    return True


_WATCH = callback("lamstar_watch_fn", _look_for_signals)
_APPEND = callback("lamstar_write_fn", _append)


def _spell(value: Option) -> Any:
    if value is None:
        return ffi.NULL
    if isinstance(value, bool):
        return b"on" if value else b"off"
    if isinstance(value, (int, float)):
        return c_string(f"{value:.0f}" if isinstance(value, float) and value.is_integer()
                        else f"{value:.9f}" if isinstance(value, float) else str(value))
    return c_string(os.fspath(value))


class Context:
    """The library's state for one object or for one run."""

    def __init__(self, options: Mapping[str, Option]) -> None:
        pointer = lib.lamstar_context_new()
        if not pointer:
            raise MemoryError
        self.callbacks: list[Any] = []  # that the context points to
        self.handle = Handle(pointer, lib.lamstar_context_destroy, self.callbacks)
        self.stopped_by: BaseException | None = None
        self._lock = threading.RLock()
        self._is_busy = False
        lib.lamstar_set_watch(pointer, _WATCH, ffi.NULL)
        for name, value in options.items():
            self.check(lib.lamstar_set(pointer, c_string(name.replace("_", "-")), _spell(value)))

    @contextmanager
    def use(self) -> Iterator[Any]:
        """Gives the pointer, to this thread alone. A signal handler cannot come in a second time."""
        with self._lock:
            if self._is_busy:
                raise Error("the object is in the middle of another call")
            outer = getattr(_running, "context", None)
            try:
                self._is_busy, _running.context = True, self
                yield self.handle.pointer
            finally:
                self._is_busy, _running.context = False, outer
                stopped_by, self.stopped_by = self.stopped_by, None
                if stopped_by:
                    lib.lamstar_clear_interruption(self.handle.pointer)
                    raise stopped_by from None

    def error(self) -> Error:
        pointer = self.handle.pointer
        error = _ERRORS.get(lib.lamstar_error_status(pointer), Error)(python_string(lib.lamstar_error_message(pointer)))
        error.excerpt = python_string(lib.lamstar_error_excerpt(pointer)) or ""
        if error.excerpt:
            error.add_note(error.excerpt.rstrip())
        return error

    def check(self, status: int) -> None:
        if status:
            raise self.error()

    def own(self, pointer: Any, destroy: Callable[[Any], None], *borrowed: object) -> Handle:
        """Takes over what a function has returned, or raises its failure."""
        if not pointer:
            raise self.error()
        return Handle(pointer, destroy, (self.handle, borrowed))

    def written(self, call: Callable[[Any, Any, Any], Any]) -> str:
        """What a call writes. It is given the context, a lamstar_write_fn and that function's argument."""
        pieces: list[bytes] = []
        with self.use() as pointer:
            self.check(call(pointer, _APPEND, ffi.new_handle(pieces)))
        return b"".join(pieces).decode(errors="surrogateescape")
