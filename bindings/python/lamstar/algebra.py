"""Girard's algebra Λ*: positive words, and stable forms."""
from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from ._context import Context, callback
from ._library import c_string, ffi, lib
from .errors import BadInput


class Letter(NamedTuple):
    """A generator under ``level`` !s. The names 0 and 1 are p and q, and 2 + i is the exponential w(i, lift)."""

    name: int
    lift: int = 0
    level: int = 0

    def __str__(self) -> str:
        boxes = f"!^{self.level}" if self.level > 2 else "!" * self.level
        return boxes + ("pq"[self.name] if self.name < lib.LAMSTAR_W else f"w({self.name - lib.LAMSTAR_W},{self.lift})")


@dataclass(frozen=True, init=False)
class Word:
    """A positive word: a run of letters, of which the empty one is 1.

    ``Word("!q w(1,2)")`` reads an expression, and gives its normal word. Letters are kept as they are given.
    """

    letters: tuple[Letter, ...]

    def __init__(self, letters: str | Iterable[Letter] = ()) -> None:
        if isinstance(letters, str):
            form = rewrite(letters)
            if form is None or form.inverted.letters:
                raise BadInput(f"'{letters}' is not a positive word")
            letters = form.positive.letters
        object.__setattr__(self, "letters", tuple(Letter(*letter) for letter in letters))

    def __mul__(self, other: Word) -> Word:
        """The product, as a normal word."""
        if not isinstance(other, Word):
            return NotImplemented
        form = stable_form(Word(self.letters + other.letters), Word())
        assert form, "a product of positive words is never 0"
        return form.positive

    def boxed(self, times: int = 1) -> Word:
        """The word under so many !s."""
        return Word(letter._replace(level=letter.level + times) for letter in self.letters)

    def __iter__(self) -> Iterator[Letter]:
        return iter(self.letters)

    def __len__(self) -> int:
        return len(self.letters)

    def __str__(self) -> str:
        return " ".join(map(str, self.letters)) or "1"

    def __repr__(self) -> str:
        return f"Word('{self}')"


class StableForm(NamedTuple):
    """The element a b*, where a is ``positive`` and b is ``inverted``."""

    positive: Word
    inverted: Word


def word_from_c(weight: Any) -> Word:
    return Word(Letter(letter.name, letter.lift, letter.level) for letter in ffi.unpack(weight.letters, weight.length)
                ) if weight.length else Word()


def word_to_c(word: Word) -> tuple[Any, int]:
    """A lamstar_weight, which lasts as long as the tuple does."""
    if not isinstance(word, Word):
        raise TypeError(f"expected a Word, not {type(word).__name__}")
    try:
        letters = ffi.new("lamstar_letter[]", [tuple(letter) for letter in word.letters])
    except OverflowError:
        raise BadInput("a letter's name and lift have 32 bits, its level has 64, and none is negative") from None
    return letters, len(letters)


def _take_form(forms: Any, positive: Any, inverted: Any) -> None:
    ffi.from_handle(forms).append(StableForm(word_from_c(positive), word_from_c(inverted)))


_TAKE_FORM = callback("lamstar_form_fn", _take_form)


def _forms_from(call: Callable[..., int], *arguments: Any) -> list[StableForm]:
    forms: list[StableForm] = []
    context = Context({})
    with context.use() as pointer:
        context.check(call(pointer, *arguments, _TAKE_FORM, ffi.new_handle(forms)))
    return forms


def expand(expression: str) -> list[StableForm]:
    """The terms of an expression such as ``(p + q)* p``, as a formal sum of stable forms."""
    return _forms_from(lib.lamstar_algebra_parse, b"<expression>", c_string(expression))


def rewrite(expression: str) -> StableForm | None:
    """The stable form of an expression such as ``(!!q)* w(1,2)``, or None if it is 0."""
    forms = expand(expression)
    if len(forms) > 1:
        raise BadInput(f"the expression is a sum of {len(forms)} stable forms; expand gives them all")
    return forms[0] if forms else None


def stable_form(a: Word, b: Word) -> StableForm | None:
    """The stable form of b*a, or None if that is 0. This is what the machine computes where two edges meet."""
    return next(iter(_forms_from(lib.lamstar_algebra_stable_form, word_to_c(a), word_to_c(b))), None)
