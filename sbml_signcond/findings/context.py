"""What the search of a finding is given."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property

from sbml_signcond import deadline
from sbml_signcond.errors import UndecidedError, UnreadableError, UnsupportedError
from sbml_signcond.network import Network
from sbml_signcond.results.record import Record
from sbml_signcond.sbml.importer import Reader

# Of the time that is left, a step takes at most this share.
_SHARE = 0.6


class SearchContext:
    """One model after its verdict. A search writes its keys into `record`.

    Attributes
    ----------
    record
        The verdict, and what the earlier findings have added.
    network
        The reading of the model that the verdict is about.
    as_read
        The first reading, which has the symbols if kinetic orders are symbolic.
    """

    def __init__(
        self,
        record: Record,
        network: Network,
        as_read: Network,
        reader: Reader | None,
        checkpoint: Callable[[Record], None],
    ) -> None:
        self.record, self.network, self.as_read = record, network, as_read
        self._reader, self._checkpoint = reader, checkpoint

    @cached_property
    def reader(self) -> Reader | None:
        """The model's file. None for a network that was built without one."""
        if self._reader is None and self.network.origin is not None:
            return Reader(*self.network.origin)
        return self._reader

    def save(self) -> None:
        """Keep what is known, in case the process is stopped in the next step."""
        self.record.sum_up_findings()
        self._checkpoint(self.record)

    @contextmanager
    def step(self, title: str) -> Iterator[None]:
        """A piece of work that leaves time for the later ones, and whose failure is only a note."""
        try:
            with deadline.limit(deadline.remaining() * _SHARE):
                yield
        except (UndecidedError, UnreadableError, UnsupportedError) as error:
            self.record.note("incomplete", f"{title} did not finish. {error.message}")
        self.save()
