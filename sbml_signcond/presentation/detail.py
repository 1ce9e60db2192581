"""How much of its lists and tables an answer shows."""

from dataclasses import dataclass

WIDTH = 100


@dataclass(frozen=True)
class Detail:
    """Limits on the length of an answer.

    Attributes
    ----------
    rows
        The most rows of a table. With 0, tables are left out.
    settings
        The most values to set that an instruction lists.
    names
        The most names in a list within a sentence.
    parts
        The most parts of the model, such as cores, that are described one by one.
    full
        Whether to include what does not bear on the meaning of the answer, as `--full` does.
    width
        The characters in a line of the terminal.
    """

    rows: int
    settings: int
    names: int
    parts: int
    full: bool = False
    width: int = WIDTH


FULL = Detail(rows=400, settings=400, names=20, parts=8, full=True)
# From the longest to the shortest. The short answer takes the first that fits a screen.
SHORT = (
    Detail(rows=10, settings=12, names=6, parts=3),
    Detail(rows=6, settings=8, names=5, parts=2),
    Detail(rows=5, settings=6, names=4, parts=2),
    Detail(rows=4, settings=4, names=3, parts=1),
    Detail(rows=3, settings=3, names=2, parts=1),
    Detail(rows=2, settings=2, names=1, parts=1),
    Detail(rows=0, settings=1, names=1, parts=1),
)
USUAL = SHORT[0]
