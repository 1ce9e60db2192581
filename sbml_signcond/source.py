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


@dataclass(frozen=True)
class Tabled:
    """What the tables of a PEtab problem put into its model, which lies at `location`.

    `nominal` may name ids that the model lacks. `changes` holds one condition's numbers, and its
    formulas in PEtab's syntax, which read the nominal values and the model's initial ones.
    """

    location: str
    nominal: Mapping[str, float]
    changes: Mapping[str, float | str]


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
            digest.update(json.dumps(vars(self.tabled), sort_keys=True).encode())
        return digest.hexdigest()
