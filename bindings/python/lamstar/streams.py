"""Streams of actions, as iterators of items.

A source or a destination is a path, "-", "tcp://…" or "ipc://…".
"""
from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from ._context import Context, Handle, Option, callback
from ._library import c_string, ffi, lib, python_string
from .algebra import Word, word_from_c, word_to_c
from .environment import Environment
from .errors import BadInput
from .terms import Term

Address = str | os.PathLike[str]


class Side(NamedTuple):
    """One side of a node."""

    node: int
    polarity: Literal["+", "-"]


@dataclass(frozen=True)
class Item:
    """What all items have. A stream numbers its jobs from 1, and jobs may overlap."""

    job: int = field(default=0, kw_only=True)


@dataclass(frozen=True)
class Begin(Item):
    """Begins a job. ``reading`` says how to print its result, such as "term", and ``origin`` names it."""

    reading: str | None = None
    origin: str | None = None


@dataclass(frozen=True)
class Action(Item):
    """An edge from ``source`` to ``target``. A dump and a saved state have the two other kinds."""

    target: Side
    source: Side
    weight: Word = Word()
    kind: Literal["action", "dumped", "emitted"] = "action"


@dataclass(frozen=True)
class Null(Item):
    """The null action, which takes a step and changes nothing."""


@dataclass(frozen=True)
class Terminal(Item):
    """The edges that lead to this side are the result. ``label`` names a free variable."""

    side: Side
    label: str | None = None


@dataclass(frozen=True)
class Complete(Item):
    """No later item mentions this node."""

    node: int


@dataclass(frozen=True)
class End(Item):
    """Ends a job. The status is 0, or else that of a command which has failed, with its message."""

    status: int = 0
    message: str | None = None


_EDGES: dict[int, Literal["action", "dumped", "emitted"]] = {
    lib.LAMSTAR_ACTION: "action", lib.LAMSTAR_DUMPED: "dumped", lib.LAMSTAR_EMITTED: "emitted"}


def _side_from_c(side: Any) -> Side:
    return Side(side.node, "+" if side.polarity == lib.LAMSTAR_PLUS else "-")


def _item_from_c(item: Any) -> Item | None:
    """None for a kind that only the library's own stages need."""
    kind, job = lib.lamstar_item_kind(item), lib.lamstar_item_job(item)
    target, label = _side_from_c(lib.lamstar_item_target(item)), python_string(lib.lamstar_item_label(item))
    if kind in _EDGES:
        source = _side_from_c(lib.lamstar_item_source(item))
        return Action(target, source, word_from_c(lib.lamstar_item_weight(item)), _EDGES[kind], job=job)
    if kind == lib.LAMSTAR_BEGIN:
        return Begin(label, python_string(lib.lamstar_item_origin(item)), job=job)
    if kind == lib.LAMSTAR_END:
        return End(lib.lamstar_item_status(item), label, job=job)
    if kind == lib.LAMSTAR_TERMINAL:
        return Terminal(target, label, job=job)
    if kind == lib.LAMSTAR_COMPLETE:
        return Complete(target.node, job=job)
    return Null(job=job) if kind == lib.LAMSTAR_NULL else None


def _side_to_c(side: Side) -> tuple[int, int]:
    node, polarity = side
    if polarity not in ("+", "-"):
        raise BadInput(f"a polarity must be '+' or '-', not {polarity!r}")
    return node, lib.LAMSTAR_PLUS if polarity == "+" else lib.LAMSTAR_MINUS


def _or_null(text: str | None) -> Any:
    return ffi.NULL if text is None else c_string(text)


def _put(sink: Any, item: Item) -> Any:
    match item:
        case Action(target, source, weight, "action"):
            held = word_to_c(weight)
            return lib.lamstar_put_action(sink, _side_to_c(target), _side_to_c(source), held)
        case Begin(reading, origin):
            return lib.lamstar_put_begin(sink, _or_null(reading), _or_null(origin))
        case Terminal(side, label):
            return lib.lamstar_put_terminal(sink, _side_to_c(side), _or_null(label))
        case Complete(node):
            return lib.lamstar_put_complete(sink, node)
        case Null():
            return lib.lamstar_put_null(sink)
        case End(status, message):
            return lib.lamstar_put_outcome(sink, status, _or_null(message)) if status else lib.lamstar_put_end(sink)
    raise BadInput(f"only the machine can write {item!r}")


def _job_by_job(items: Iterable[Item]) -> Iterator[Item]:
    """A sink takes one job at a time, so a job that begins while another is open waits for that to end."""
    waiting: dict[int, list[Item]] = {}  # the first is the open job
    for item in items:
        if not isinstance(item, Item):
            raise TypeError(f"expected an item, not {type(item).__name__}")
        waiting.setdefault(item.job, []).append(item)
        while waiting:
            job, ready = next(iter(waiting.items()))
            has_ended = bool(ready) and isinstance(ready[-1], End)
            yield from ready
            ready.clear()
            if not has_ended:
                break
            del waiting[job]
    for ready in waiting.values():
        yield from ready


def _open_reader(context: Context, source: Address) -> Handle:
    with context.use() as pointer:
        return context.own(lib.lamstar_reader_open(pointer, c_string(os.fspath(source))), lib.lamstar_stream_destroy)


def _open_writer(context: Context, destination: Address) -> Handle:
    with context.use() as pointer:
        return context.own(lib.lamstar_writer_open(pointer, c_string(os.fspath(destination))), lib.lamstar_sink_destroy)


def _read_on(context: Context, stream: Handle) -> Iterator[Item]:
    pointer = ffi.new("const lamstar_item **")
    with closing(stream):
        while True:
            with context.use():
                context.check(lib.lamstar_stream_next(stream.pointer, pointer))
                if not pointer[0]:
                    return
                item = _item_from_c(pointer[0])
            if item is not None:
                yield item


def read(source: Address, **options: Option) -> Iterator[Item]:
    """The items of a stream in either form, as they arrive. The stream may be endless."""
    context = Context(options)
    return _read_on(context, _open_reader(context, source))


def write(destination: Address, items: Iterable[Item], **options: Option) -> None:
    """Writes a stream, in the text form with ``text=True``. Each job goes out when it ends, or sooner.

    If ``items`` raises, the stream is left cut, so that its reader does not take it to be whole.
    """
    context = Context(options)
    with closing(_open_writer(context, destination)) as sink:
        for item in _job_by_job(items):
            with context.use():
                try:
                    context.check(_put(sink.pointer, item))
                except OverflowError:
                    raise BadInput(f"a number in {item!r} is out of range") from None
                context.check(isinstance(item, End) and lib.lamstar_sink_flush(sink.pointer))
        with context.use():
            context.check(lib.lamstar_sink_close(sink.pointer, lib.LAMSTAR_OK))


def _collect(items: Any, item: Any) -> bool:
    ffi.from_handle(items).append(_item_from_c(item))
    return True


_COLLECT = callback("lamstar_item_fn", _collect)


def encode(term: Term | str, **options: Option) -> Iterator[Item]:
    """The items of the job that evaluates a term or a text."""
    whole = Environment(**options)._term(term)
    context = whole._context
    items: list[Item] = []
    user = ffi.new_handle(items)
    with context.use() as pointer:
        with closing(context.own(lib.lamstar_sink_new(pointer, _COLLECT, user), lib.lamstar_sink_destroy)) as sink:
            context.check(lib.lamstar_job_encode(lib.lamstar_term_job(whole._handle.pointer), sink.pointer))
    return iter(items)


def reduce(source: Address, destination: Address, **options: Option) -> None:
    """Runs each job of a stream on the stream machine, and writes the stream of their results."""
    context = Context(options)
    with closing(_open_reader(context, source)) as stream, closing(_open_writer(context, destination)) as sink:
        with context.use():
            status = lib.lamstar_reduce(ffi.NULL, stream.pointer, sink.pointer)
            context.check(lib.lamstar_sink_close(sink.pointer, status))


def decode(source: Address, **options: Option) -> list[str]:
    """The lines that ``lamstar decode`` prints for a stream of results."""
    context = Context(options)

    def print_all(pointer: Any, write_text: Any, user: Any) -> int:
        with closing(context.own(lib.lamstar_decoder_new(pointer, write_text, user), lib.lamstar_sink_destroy)) as sink:
            return int(lib.lamstar_sink_close(sink.pointer, lib.lamstar_stream_copy(stream.pointer, sink.pointer)))

    with closing(_open_reader(context, source)) as stream:
        return context.written(print_all).split("\n")[:-1]
