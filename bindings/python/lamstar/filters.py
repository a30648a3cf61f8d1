"""Programs that read and write."""
from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from typing import Any

from ._context import Context, Handle, Option, callback
from ._library import ffi, lib
from ._primitives import context_with
from .errors import BadInput
from .terms import Term

NEWLINE = ord("\n")


def _integers(items: Iterable[Any], io: str) -> Iterator[int]:
    for item in items:
        if io in ("bytes", "lines") and isinstance(item, (bytes, bytearray, str)):
            data = item.encode(errors="surrogateescape") if isinstance(item, str) else item
            yield from data
            if io == "lines" and not data.endswith(b"\n"):
                yield NEWLINE
        elif io == "lines":
            raise TypeError(f"expected bytes or a str for a line, not {type(item).__name__}")
        elif -2**63 <= operator.index(item) < 2**63:
            yield item
        else:
            raise BadInput("this integer does not fit in 64 bits")


def _output(context: Context, running: Handle) -> Iterator[int]:
    item, found = ffi.new("int64_t *"), ffi.new("bool *")
    try:
        while True:
            with context.use():
                context.check(lib.lamstar_filter_next(running.pointer, item, found))
            if not found[0]:
                return
            yield item[0]
    finally:
        running.close()


def _lines(output: Iterator[int]) -> Iterator[bytes]:
    line = bytearray()
    for byte in output:
        if byte == NEWLINE:
            yield bytes(line)
            line.clear()
        else:
            line.append(byte)


def run_filter(program: Term, items: Iterable[Any], io: str, options: dict[str, Option]) -> Iterator[Any]:
    """See ``Environment.filter``."""
    integers = _integers(iter(items), io)

    def give(_user: Any, item: Any) -> bool:
        found = next(integers, None)
        item[0] = found or 0
        return found is not None

    context = context_with(program._primitives, {**options, "io": io})
    context.callbacks.append(callback("lamstar_input_fn", give))
    with context.use() as pointer:
        lib.lamstar_set_input(pointer, context.callbacks[-1], ffi.NULL)
        made = lib.lamstar_filter_new(pointer, lib.lamstar_term_job(program._handle.pointer))
        output = _output(context, context.own(made, lib.lamstar_filter_destroy, program._handle))
    return _lines(output) if io == "lines" else output
