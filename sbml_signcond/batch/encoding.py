"""A result as the bytes of its file."""

import json
from dataclasses import dataclass
from typing import Any

from sbml_signcond.results.record import Record, decode, to_dict


def encode(record: Record) -> bytes:
    """ASCII JSON with one line for each key. Indenting further would take the slow encoder."""
    lines = (f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in to_dict(record).items())
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


@dataclass(frozen=True)
class Encoded:
    """JSON that arrives in a worker as the record, so that the parent need not parse it."""

    data: bytes

    def __reduce__(self) -> tuple[Any, ...]:
        return decode, (self.data,)
