"""The exceptions, one for each status of the library."""


class Error(Exception):
    """A program has failed, or a file or a peer has.

    ``excerpt`` is the source line with a caret under the fault, or empty.
    """

    excerpt = ""


class BadInput(Error):
    """A text, a stream, an option or an argument cannot be used."""


class Limit(Error):
    """A limit on steps, time, memory or size was reached before there was an answer."""
