"""Where in a model an error arose."""

from collections.abc import Iterator
from contextlib import contextmanager

from sbml_signcond.errors import UnreadableError, UnsupportedError


@contextmanager
def place(where: str) -> Iterator[None]:
    try:
        yield
    except (UnreadableError, UnsupportedError) as error:
        error.places = (where, *error.places)
        raise


@contextmanager
def reported(where: str) -> Iterator[None]:
    """Like `place`, and makes the error's message a sentence that names the places."""
    try:
        with place(where):
            try:
                yield
            except RecursionError:
                raise UnsupportedError("it is nested too deeply", "too_complex") from None
    except (UnreadableError, UnsupportedError) as error:
        inner = [item for item in error.places if item != where]
        route = ", through ".join([where, *dict.fromkeys(inner[:1] + inner[-1:])])
        shown = f", at {error.expression}" if error.expression else ""
        error.message = f"In {route}{shown}: {error.message}."
        error.args = (error.message,)
        raise
