"""How much of its lists and tables an answer shows."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Room:
    """At most so many `rows` of a table, `settings` of a witness, `names` in a list and `cores`.

    Only a `full` answer has what does not bear on its meaning.
    """

    rows: int
    settings: int
    names: int
    cores: int
    full: bool = False


FULL = Room(400, 400, 20, 8, full=True)
# From the roomiest to the tightest. The short answer takes the first that fits.
SHORT = (
    Room(10, 12, 6, 3),
    Room(6, 8, 5, 2),
    Room(5, 6, 4, 2),
    Room(4, 4, 3, 1),
    Room(3, 3, 2, 1),
    Room(2, 2, 1, 1),
    Room(0, 1, 1, 1),
)
USUAL = SHORT[0]
