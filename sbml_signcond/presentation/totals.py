"""The conserved totals of a result, in the file's names."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from sbml_signcond.network.text import decimal_text
from sbml_signcond.presentation.names import Names
from sbml_signcond.presentation.numbers import rounded
from sbml_signcond.results.record import Record
from sbml_signcond.system import real
from sbml_signcond.system.numbers import NumberData, load_number
from sbml_signcond.system.text import number_text


@dataclass(frozen=True)
class Conserved:
    """A conserved sum as `text`, its rounded `stored` value, and its exact value in a `witness`."""

    text: str
    stored: str
    witness: str | None
    is_changed: bool


def conserved(record: Record, most: int | None = None) -> list[Conserved]:
    """The conserved sums, each cut after `most` variables. Those that a witness changes lead."""
    names, found = Names(record), []
    for item in record.moieties():
        text = names.sum({key: load_number(y) for key, y in item.weights.items()}, most)
        stored = decimal(item.initial)
        exact = None if item.witness is None else _exact(item.witness)
        # An irrational total is rounded in the witness.
        is_near = isinstance(item.initial, list) and stored == decimal(item.witness)
        is_changed = item.witness not in (None, item.initial) and not is_near
        found.append(Conserved(text, stored, exact, is_changed))
    return sorted(found, key=lambda total: not total.is_changed)


def same(record: Record) -> str:
    """The words that put two states in one compatibility class, if the model has several."""
    return "" if record.species == record.rank else " with the same conserved totals"


def decimal(data: NumberData | None) -> str:
    """A number for reading, which is never a fraction."""
    return _of_text(data) if isinstance(data, str) else _decimal(data)


def _decimal(data: NumberData | None) -> str:
    if data is None or real.open_ids(number := load_number(data)):
        return "no value"
    return f"{float(number):.6g}" if "/" in (text := number_text(number)) else text


# The constants of a model repeat few values.
_of_text = lru_cache(maxsize=1024)(_decimal)


def _exact(data: NumberData) -> str:
    number = load_number(data)
    if isinstance(number, Fraction):
        return rounded(text, 15) if "/" in (text := decimal_text(number)) else text
    return decimal(data)
