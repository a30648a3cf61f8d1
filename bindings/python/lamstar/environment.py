"""Definitions, and the ways to make a term under them."""
from __future__ import annotations

import inspect
import os
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from ._context import Context, Option
from ._library import c_string, lib
from ._primitives import Primitive, merged
from .errors import BadInput
from .filters import run_filter
from .terms import Term

Function = TypeVar("Function", bound=Callable[..., int | bool])
ORIGIN = "<text>"


class Environment:
    """Definitions that are read once, for any number of terms. Threads may share one.

    ``lang`` and ``prelude`` say how it reads. Any other option is a default for its runs.
    """

    def __init__(self, **options: Option) -> None:
        self._options = options
        self._context = Context(options)
        self._primitives: tuple[Primitive, ...] = ()
        with self._context.use() as pointer:
            self._handle = self._context.own(lib.lamstar_environment_new(pointer), lib.lamstar_environment_destroy)

    def define(self, text: str, origin: str = ORIGIN) -> None:
        """Adds the definitions of a text. A later one hides an earlier one of its name, from then on."""
        with self._context.use():
            self._context.check(lib.lamstar_environment_define(self._handle.pointer, c_string(origin), c_string(text)))

    def load(self, path: str | os.PathLike[str]) -> None:
        """Adds the definitions of a file. Its extension chooses the language, unless ``lang`` has."""
        with self._context.use():
            self._context.check(lib.lamstar_environment_define_file(self._handle.pointer, c_string(os.fspath(path))))

    def __setitem__(self, name: str, value: Term | str | int | list[Any]) -> None:
        """Defines a name as a term, or as data."""
        Builder(self).push(value).define(name)

    def primitive(self, function: Function, name: str | None = None, arity: int | None = None) -> Function:
        """Lets programs with data call a function of ints and bools. It also serves as a decorator.

        The function must always give the same result for the same arguments, since an engine may call it in any
        order, on any thread, and for values that are never needed. An exception is a fault of the program.
        """
        if not callable(function):
            raise TypeError(f"expected a function, not {type(function).__name__}")
        arity = len(inspect.signature(function).parameters) if arity is None else arity
        self._adopt((Primitive(function.__name__ if name is None else name, arity, function),))
        return function

    def parse(self, text: str, origin: str = ORIGIN) -> Term:
        """Reads one term, and evaluates nothing. Any definitions that it makes itself do not last."""
        with self._context.use():
            pointer = lib.lamstar_environment_parse(self._handle.pointer, c_string(origin), c_string(text))
            return Term(self._context, pointer, self._primitives)

    def normalise(self, term: Term | str, **options: Option) -> Term:
        """The normal form of a term or a text."""
        return self._term(term).normalise(**{**self._options, **options})

    def equal(self, first: Term | str, second: Term | str, *, eta: bool = False, **options: Option) -> bool:
        """Whether two terms have the same normal form, and with ``eta`` up to η.

        It stops at the first difference, and never holds a normal form whole. A limit raises ``Limit``.
        """
        return self.difference(first, second, eta=eta, **options) is None

    def difference(self, first: Term | str, second: Term | str, *, eta: bool = False, **options: Option) -> str | None:
        """Where the normal forms of two terms first differ, in words, or None if they are equal."""
        return self._term(first)._compare(self._term(second), eta, {**self._options, **options})

    def steps(self, term: Term | str, **options: Option) -> Iterator[str]:
        """The term, and then the term after each β-step, as ``Term.steps`` gives them."""
        return self._term(term).steps(**{**self._options, **options})

    def filter(self, program: Term | str, items: Iterable[Any], io: str = "numbers", **options: Option) -> Iterator[Any]:
        """Runs a function from a list to a list. It takes an item only when the next of its output needs that.

        Bits, bytes and numbers are ints, and lines are bytes with no line end. For bytes and lines, the input may also
        have bytes and strs.
        """
        return run_filter(self._term(program), items, io, {**self._options, **options})

    def _term(self, term: Term | str) -> Term:
        return term if isinstance(term, Term) else self.parse(term)

    def _adopt(self, primitives: tuple[Primitive, ...]) -> None:
        for primitive in merged(self._primitives, primitives)[len(self._primitives):]:
            primitive.define_in(self._context)
            self._primitives += (primitive,)


class Builder:
    r"""A stack on which a term is built in postfix order. Each call returns the builder.

    >>> str(Builder().name("f").name("x").apply().function("x").finish())
    '\\x.f x'

    A name that nothing binds may be a definition of the environment. A mistake is raised by ``finish``.
    """

    def __init__(self, environment: Environment | None = None) -> None:
        self._environment = Environment() if environment is None else environment
        self._context = self._environment._context
        owner = self._environment._handle
        with self._context.use() as pointer:
            made = lib.lamstar_builder_new(pointer) if environment is None else lib.lamstar_builder_new_in(owner.pointer)
            self._handle = self._context.own(made, lib.lamstar_builder_destroy, owner)

    def _build(self, function: Any, *arguments: Any) -> Builder:
        with self._context.use():
            function(self._handle.pointer, *arguments)
        return self

    def name(self, name: str) -> Builder:
        """Pushes a variable, a defined name, or in the λ language a numeral such as "3"."""
        return self._build(lib.lamstar_build_name, c_string(name))

    def function(self, name: str) -> Builder:
        """Replaces M by λname.M."""
        return self._build(lib.lamstar_build_lambda, c_string(name))

    def apply(self) -> Builder:
        """Replaces M and N by M N."""
        return self._build(lib.lamstar_build_apply)

    def let(self, name: str) -> Builder:
        """Replaces M and N by ``let name = M in N``. It is recursive: in M too, the name stands for M."""
        return self._build(lib.lamstar_build_let, c_string(name))

    def rec(self, name: str) -> Builder:
        """Replaces M by ``rec name = M``, which is data."""
        return self._build(lib.lamstar_build_rec, c_string(name))

    def operator(self, name: str) -> Builder:
        """Replaces its operands by a primitive or an operator on them, such as "add", "less", "if" or "cons"."""
        return self._build(lib.lamstar_build_operator, c_string(name))

    def push(self, value: Term | str | int | list[Any]) -> Builder:
        """Pushes a term, a text to parse, or an int, a bool or a list of any of these.

        A later ``function`` can bind the free variables of a term.
        """
        open_lists: set[int] = set()
        pending: list[tuple[bool, Any]] = [(False, value)]
        while pending:
            has_items, item = pending.pop()
            if has_items:
                self._build(lib.lamstar_build_nil)
                for _ in range(item[1]):
                    self.operator("cons")
                open_lists.remove(item[0])
            elif not isinstance(item, list):
                self._push_one(item)
            elif id(item) in open_lists:
                raise BadInput("a list contains itself")
            else:
                open_lists.add(id(item))
                pending += [(True, (id(item), len(item))), *((False, inner) for inner in reversed(item))]
        return self

    def _push_one(self, value: Term | str | int) -> None:
        if isinstance(value, int):
            if not -2**63 <= value < 2**63:
                raise BadInput("this integer does not fit in 64 bits")
            self._build(lib.lamstar_build_boolean if isinstance(value, bool) else lib.lamstar_build_integer, value)
            return
        if not isinstance(value, (Term, str)):
            raise TypeError(f"expected a Term, a str, an int, a bool or a list, not {type(value).__name__}")
        term = self._environment._term(value)
        self._environment._adopt(term._primitives)
        self._build(lib.lamstar_build_term, term._handle.pointer)

    def finish(self) -> Term:
        """Takes the one term that is on the stack."""
        with self._context.use():
            pointer = lib.lamstar_builder_finish_term(self._handle.pointer)
            return Term(self._context, pointer, self._environment._primitives)

    def define(self, name: str) -> None:
        """Takes the one term that is on the stack, as a definition of the builder's environment."""
        with self._context.use():
            self._context.check(lib.lamstar_builder_define(self._handle.pointer, c_string(name)))


def parse(text: str, **options: Option) -> Term:
    """Reads one term, in the language ``lang``, and evaluates nothing."""
    return Environment(**options).parse(text)


def normalise(term: Term | str, **options: Option) -> Term:
    """The normal form of a term or a text, on the ``engine`` and under the limits that the options give."""
    return Environment(**options).normalise(term)


def equal(first: Term | str, second: Term | str, *, eta: bool = False, **options: Option) -> bool:
    """Whether two terms have the same normal form, and with ``eta`` up to η. A limit raises ``Limit``."""
    return Environment(**options).equal(first, second, eta=eta)


def difference(first: Term | str, second: Term | str, *, eta: bool = False, **options: Option) -> str | None:
    """Where the normal forms of two terms first differ, in words, or None if they are equal."""
    return Environment(**options).difference(first, second, eta=eta)


def steps(term: Term | str, **options: Option) -> Iterator[str]:
    """The term, and then the term after each β-step, as ``Term.steps`` gives them."""
    return Environment(**options).steps(term)


def filter(program: Term | str, items: Iterable[Any], io: str = "numbers", **options: Option) -> Iterator[Any]:
    """Runs a function from a list to a list, as ``Environment.filter`` does."""
    return Environment(io=io, **options).filter(program, items, io)
