r"""Abstract machines for optimal reduction.

>>> import lamstar
>>> nine = lamstar.normalise("2 3", engine="sharing")
>>> int(nine)
9
>>> lamstar.equal("2 2", "4")
True

Options are those of the command line, as keywords: ``max_steps=1000`` is ``--max-steps 1000``.
A call releases the interpreter lock while it works, and Ctrl-C stops it.
"""
from ._library import ffi, lib
from .algebra import Letter, StableForm, Word, expand, rewrite, stable_form
from .environment import Builder, Environment, difference, equal, filter, normalise, parse, steps
from .errors import BadInput, Error, Limit
from .server import serve
from .streams import Action, Begin, Complete, End, Item, Null, Side, Terminal, decode, encode, read, reduce, write
from .terms import Kind, Part, Term

__version__: str = ffi.string(lib.lamstar_version()).decode()

__all__ = [
    "Action", "BadInput", "Begin", "Builder", "Complete", "End", "Environment", "Error", "Item", "Kind", "Letter",
    "Limit", "Null", "Part", "Side", "StableForm", "Term", "Terminal", "Word", "decode", "difference", "encode",
    "equal", "expand", "filter", "normalise", "parse", "read", "reduce", "rewrite", "serve", "stable_form",
    "steps", "write",
]
del ffi, lib
