"""Python functions that programs can call."""
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ._context import Context, Option, callback
from ._library import c_string, lib
from .errors import BadInput


class Primitive:
    """A function of integers and booleans, as the library calls it."""

    def __init__(self, name: str, arity: int, function: Callable[..., int | bool]) -> None:
        def answer(_user: Any, call: Any) -> None:
            arguments = [(lib.lamstar_call_boolean if lib.lamstar_call_is_boolean(call, index)
                          else lib.lamstar_call_integer)(call, index) for index in range(arity)]
            try:
                result = function(*arguments)
                if not isinstance(result, int):
                    raise TypeError(f"it returned {type(result).__name__}, not int or bool")
                (lib.lamstar_return_boolean if isinstance(result, bool) else lib.lamstar_return_integer)(call, result)
            except Exception as error:  # it counts only if the result needs this value
                lib.lamstar_return_failure(call, f"{type(error).__name__}: {error}".encode(errors="replace"))

        self.name, self.arity = name, arity
        self._pointer = callback("lamstar_primitive_fn", answer)

    def define_in(self, context: Context) -> None:
        with context.use() as pointer:
            context.check(lib.lamstar_define_primitive(pointer, c_string(self.name), self.arity, self._pointer, pointer))
            context.callbacks.append(self._pointer)


def merged(*groups: Iterable[Primitive]) -> tuple[Primitive, ...]:
    """The primitives of several terms. The library knows each by its name, in any case."""
    by_name: dict[str, Primitive] = {}
    for group in groups:
        for primitive in group:
            if by_name.setdefault(primitive.name.lower(), primitive) is not primitive:
                raise BadInput(f"two environments have each defined a primitive '{primitive.name}'")
    return tuple(by_name.values())


def context_with(primitives: Iterable[Primitive], options: Mapping[str, Option]) -> Context:
    context = Context(options)
    for primitive in primitives:
        primitive.define_in(context)
    return context
