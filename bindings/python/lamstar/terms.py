"""Terms, and their parts."""
from __future__ import annotations

import enum
import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ._context import Context, Handle, Option
from ._library import ffi, lib, python_string
from ._primitives import Primitive, context_with, merged
from .errors import Error


class Kind(enum.Enum):
    """What a part of a term is."""

    CUT = lib.LAMSTAR_PART_CUT
    BOUND = lib.LAMSTAR_PART_BOUND
    FREE = lib.LAMSTAR_PART_FREE
    LAMBDA = lib.LAMSTAR_PART_LAMBDA
    APPLY = lib.LAMSTAR_PART_APPLY
    REC = lib.LAMSTAR_PART_REC
    INTEGER = lib.LAMSTAR_PART_INTEGER
    BOOLEAN = lib.LAMSTAR_PART_BOOLEAN
    NIL = lib.LAMSTAR_PART_NIL
    CONS = lib.LAMSTAR_PART_CONS
    CONSTRUCTOR = lib.LAMSTAR_PART_CONSTRUCTOR
    OPERATION = lib.LAMSTAR_PART_OPERATION
    OPAQUE = lib.LAMSTAR_PART_OPAQUE


@dataclass(frozen=True)
class Part:
    """One place in a term. Two parts are equal if they are the same place."""

    _handle: Handle = field(repr=False)
    _index: int

    @property
    def kind(self) -> Kind:
        """What it is."""
        return Kind(lib.lamstar_term_kind(self._handle.pointer, self._index))

    @property
    def children(self) -> tuple[Part, ...]:
        """A body; a function and an argument; a head and a tail; or the fields or operands."""
        term = self._handle.pointer
        return tuple(Part(self._handle, lib.lamstar_term_child(term, self._index, place))
                     for place in range(lib.lamstar_term_children(term, self._index)))

    @property
    def binder(self) -> Part | None:
        """The λ or the rec of a bound variable."""
        index = lib.lamstar_term_binder(self._handle.pointer, self._index)
        return Part(self._handle, index) if index else None

    @property
    def name(self) -> str | None:
        """The name of a free variable, a constructor or an operator."""
        return python_string(lib.lamstar_term_name(self._handle.pointer, self._index))

    @property
    def value(self) -> int | bool | None:
        """The value of an integer or a boolean."""
        number: int = lib.lamstar_term_number(self._handle.pointer, self._index)
        return {Kind.INTEGER: number, Kind.BOOLEAN: bool(number)}.get(self.kind)

    def walk(self) -> Iterator[Part]:
        """This part and all under it, in preorder."""
        pending = [self]
        while pending:
            part = pending.pop()
            yield part
            pending += reversed(part.children)

    def __repr__(self) -> str:
        detail = self.value if self.name is None else self.name
        return f"<Part {self._index}: {self.kind.name}{'' if detail is None else f' {detail!r}'}>"


def _items(part: Part) -> list[Part] | None:
    """The items of a list that ends in nil."""
    items = []
    while part.kind is Kind.CONS:
        item, part = part.children
        items.append(item)
    return items if part.kind is Kind.NIL else None


def _lines_of_steps(context: Context, steps: Handle) -> Iterator[str]:
    place = ffi.new("const char **")
    while True:
        with context.use():
            context.check(lib.lamstar_steps_next(steps.pointer, place))
            line = python_string(place[0])
        if line is None:
            return
        yield line


class Term:
    """A term, with the definitions that it needs. It never changes, so threads may share it.

    Get one from ``parse``, ``normalise``, an ``Environment`` or a ``Builder``. ``==`` compares two as they
    stand, up to the names of bound variables. ``equal`` compares their normal forms.
    """

    def __init__(self, context: Context, pointer: Any, primitives: tuple[Primitive, ...], form: Option = None) -> None:
        if not isinstance(context, Context):
            raise TypeError("a Term comes from parse(), normalise(), an Environment or a Builder")
        self._context = context
        self._handle = context.own(pointer, lib.lamstar_term_destroy)
        self._primitives = primitives
        self._form = form

    @property
    def root(self) -> Part:
        """The whole term, as a part to look into."""
        return Part(self._handle, lib.lamstar_term_root(self._handle.pointer))

    def normalise(self, **options: Option) -> Term:
        """Its normal form, on the ``engine`` and under the limits that the options give."""
        context = context_with(self._primitives, options)
        with context.use() as pointer:
            try:
                return Term(context, lib.lamstar_term_normalise(pointer, self._handle.pointer), self._primitives,
                            options.get("print"))
            finally:
                lib.lamstar_units_leave(pointer)

    def steps(self, **options: Option) -> Iterator[str]:
        """The term, and then the term after each β-step in the ``order``, which is "normal" by default.

        It raises ``Limit`` after a term that repeats, and after ``max_steps``, which is 1000 by default.
        """
        context = Context(options)
        with context.use() as pointer:
            made = lib.lamstar_steps_new(pointer, lib.lamstar_term_job(self._handle.pointer))
            return _lines_of_steps(context, context.own(made, lib.lamstar_steps_destroy))

    def __call__(self, *arguments: Term | str | int | list[Any]) -> Term:
        """Its application, which is not evaluated. A str is parsed as a λ-term, so "3" is a numeral.

        An int, a bool and a list are data.
        """
        from .environment import Builder  # which needs this module
        builder = Builder().push(self)
        for argument in arguments:
            builder.push(argument).apply()
        return builder.finish()

    @property
    def stats(self) -> dict[str, int | float | str]:
        """The statistics of the run that gave this term."""
        stats: dict[str, int | float | str] = json.loads(self._context.written(
            lambda context, write, user: lib.lamstar_stats_print(context, lib.LAMSTAR_STATS_JSON, write, user)))
        del stats["seconds"]  # which goes on counting
        return stats

    def text(self, form: Option = "term") -> str:
        """The term as one line, in the form "term", "debruijn" or "nat"."""
        return Context({"print": form}).written(
            lambda context, write, user: lib.lamstar_term_print(context, self._handle.pointer, write, user))[:-1]

    def svg(self, **options: Option) -> str:
        """A picture of its tree, which Graphviz lays out. ``max_size`` bounds its nodes and edges."""
        return Context({**options, "format": "svg"}).written(
            lambda context, write, user: lib.lamstar_term_draw(context, self._handle.pointer, write, user))

    def to_python(self) -> Any:
        """Its data, as ints, bools and lists. A constructor is a tuple of its name and a list of its fields.

        Whatever is none of those stays a ``Part``.
        """
        whole: list[Any] = []
        pending = [(self.root, whole)]
        while pending:
            part, siblings = pending.pop()
            inner: list[Any] = []
            items = list(part.children) if part.kind is Kind.CONSTRUCTOR else _items(part)
            if items is None:
                siblings.append(part if part.value is None else part.value)
            else:
                siblings.append((part.name, inner) if part.name else inner)
                pending += ((item, inner) for item in reversed(items))
        return whole[0]

    def __int__(self) -> int:
        """The value of an integer, or of a Church numeral."""
        if self.root.value is not None:
            return int(self.root.value)
        context, value = Context({}), ffi.new("uint64_t *")
        context.check(lib.lamstar_term_numeral(context.handle.pointer, self._handle.pointer, value))
        return int(value[0])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Term):
            return NotImplemented
        if self._handle is other._handle:
            return True
        binders: dict[Part | None, Part | None] = {None: None}
        for ours, theirs in zip(self.root.walk(), other.root.walk()):
            if ours.kind in (Kind.CUT, Kind.OPAQUE) or binders[ours.binder] != theirs.binder or (
                    (ours.kind, ours.name, ours.value, len(ours.children))
                    != (theirs.kind, theirs.name, theirs.value, len(theirs.children))):
                return False
            if ours.kind in (Kind.LAMBDA, Kind.REC):
                binders[ours] = theirs
        return True

    def __hash__(self) -> int:
        return hash(tuple((part.kind, part.name, part.value) for part, _ in zip(self.root.walk(), range(32))))

    def __str__(self) -> str:
        return self.text(self._form)

    def __repr__(self) -> str:
        text = self.text()
        return f"<Term {text if len(text) <= 200 else text[:200] + '…'}>"

    def __deepcopy__(self, _memo: object) -> Term:
        return self

    def _repr_svg_(self) -> str | None:
        """A notebook falls back on the text if the term is large, or if Graphviz is missing."""
        try:
            return self.svg(max_size=400)
        except Error:
            return None

    def _compare(self, other: Term, eta: bool, options: dict[str, Option]) -> str | None:
        """The first difference between the normal forms, in words."""
        verdict = ffi.new("bool *")
        words = context_with(merged(self._primitives, other._primitives), options).written(
            lambda context, write, user: lib.lamstar_term_equal(
                context, self._handle.pointer, other._handle.pointer, bool(eta), verdict, write, user))
        return None if verdict[0] else words.rstrip()
