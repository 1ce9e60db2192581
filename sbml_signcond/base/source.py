"""A model's bytes and names, complete enough to be analysed on another machine."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple


class Remark(NamedTuple):
    """A note on how an input was found, which the model's own text cannot tell."""

    code: str
    message: str


Changes = Mapping[str, float | str]


class Period(NamedTuple):
    """What an experiment sets at one time, which is minus infinity for a pre-equilibration."""

    time: float
    changes: Changes


@dataclass(frozen=True)
class Tabled:
    """What the tables of a PEtab problem put into its model, which lies at `location`.

    `nominal` may name ids that the model lacks. `changes` holds the numbers of one condition or
    period, and its formulas in PEtab's syntax. A period begins at `time`, after the `earlier` ones.
    `aliases` leads from the ids in formulas to the model's, and the ids in `outside` are set
    although the model lacks them.

    `wide` marks format 1 where its rules differ: a cell reads what the same condition sets, and
    a pre-equilibration's parameters do not carry over. `bounds` has the ranges of the ids that
    the problem estimates. They change no value, so they are no part of the checksum.
    """

    location: str
    nominal: Mapping[str, float]
    changes: Changes
    time: float | None = None
    earlier: tuple[Period, ...] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)
    outside: tuple[str, ...] = ()
    wide: bool = False
    bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)

    def to_json(self) -> str:
        """Optional parts are left out where they are empty, which keeps earlier checksums."""
        always = ("location", "nominal", "changes")
        parts = {k: v for k, v in vars(self).items() if v or k in always}
        parts.pop("bounds", None)
        if self.time is None:
            parts.pop("wide", None)
        else:
            parts["time"] = self.time
        return json.dumps(parts, sort_keys=True)


@dataclass(frozen=True)
class Source:
    """One model, unpacked but not yet decoded.

    `path` says where it was read; an archive member is written `archive.zip!/member.xml`.
    `location` is its POSIX path below the folder or archive that it came from, and `siblings`
    holds, by such paths, the files that its `comp` references lead to. Nothing else is opened.
    `module` picks one of several models in Antimony text.
    """

    model: str
    path: str
    data: bytes = field(repr=False)
    location: str = "model.xml"
    siblings: Mapping[str, bytes] = field(default_factory=dict, repr=False)
    module: str | None = None
    tabled: Tabled | None = field(default=None, repr=False)
    remarks: tuple[Remark, ...] = ()

    @property
    def sha256(self) -> str:
        """Of the file, followed by the values that tables put into it."""
        digest = hashlib.sha256(self.data)
        if self.tabled is not None:
            digest.update(self.tabled.to_json().encode())
        return digest.hexdigest()
