"""Loads the shared library. Its own headers are the declarations, so the two cannot drift apart."""
import re
from pathlib import Path
from typing import Any

import cffi

from .errors import BadInput

FOLDER = Path(__file__).parent


def _declarations(name: str, seen: set[str]) -> str:
    """A header, after those that it includes, and without what only a compiler needs."""
    if name in seen:
        return ""
    seen.add(name)
    text = (FOLDER / "include" / name).read_text(encoding="utf-8")
    included = "".join(_declarations(other, seen) for other in re.findall(r"^#include <lamstar/(.*)>", text, re.M))
    return included + re.sub(r"(?s:#ifdef __cplusplus.*?#endif)|^#.*", "", text, flags=re.M)


ffi: Any = cffi.FFI()
ffi.cdef(_declarations("lamstar.h", set()))
lib: Any = ffi.dlopen(str(FOLDER / "liblamstar.so"))


def c_string(text: str) -> bytes:
    """C would end the text at a NUL, and so lose the rest in silence."""
    if not isinstance(text, str):
        raise TypeError(f"expected a str, not {type(text).__name__}")
    if "\0" in text:
        raise BadInput(f"the text has a NUL character at index {text.index(chr(0))}")
    try:
        return text.encode(errors="surrogateescape")
    except UnicodeEncodeError as error:
        raise BadInput(f"the text has a lone surrogate at index {error.start}") from None


def python_string(pointer: Any) -> str | None:
    """Bytes that are not UTF-8 survive a trip back through c_string."""
    return str(ffi.string(pointer).decode(errors="surrogateescape")) if pointer else None
