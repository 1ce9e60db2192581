"""An input that has been found but not yet read."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from sbml_signcond.base.source import Remark, Source, Tabled
from sbml_signcond.errors import UnreadableError
from sbml_signcond.inputs import kinds, names, references
from sbml_signcond.inputs.streams import explained


@dataclass
class ModelEntry:
    """One row of a report. `content` reads the file, or is the reason why nothing can.

    `named` says that the user or a manifest named this very file. `part` is the id and the name
    of a condition of a PEtab problem, or the id of one among several Antimony models. For a period
    of a PEtab experiment, `experiment` is that experiment's id.
    """

    path: str
    location: str
    content: Callable[[], bytes] | UnreadableError
    size: int = 0
    read_sibling: Callable[[str], bytes | None] = field(default=lambda location: None, repr=False)
    master: bool = False
    model: str = ""
    named: bool = False
    kind: kinds.FileKind | None = None
    part: tuple[str, ...] = ()
    experiment: str | None = None
    tabled: Tabled | None = field(default=None, repr=False)
    remarks: tuple[Remark, ...] = ()

    def __post_init__(self) -> None:
        self.model = self.model or names.model_name(self.location)

    def for_part(self, name: str) -> "ModelEntry":
        model = names.model_name(f"{self.model}__{name}")
        return replace(self, path=f"{self.path}!/{name}", model=model, part=(name,))

    def read(self) -> bytes:
        if isinstance(self.content, UnreadableError):
            raise UnreadableError(self.content.message, self.content.code)
        with explained():
            return self.content()

    def source(self) -> Source:
        """Read the model and the files that it refers to. Raises `UnreadableError`."""
        data, location, module = self.read(), self.location, None
        if self.kind == kinds.ANTIMONY:
            if kinds.of_bytes(data) == kinds.EMPTY:
                # Antimony would read a failed export as a model without species.
                raise UnreadableError("The file is empty.", "not_sbml")
            location, module = names.antimony_location(location), next(iter(self.part), None)
        home = self.location if self.tabled is None else self.tabled.location
        siblings = references.gather(home, data, self._sibling)
        return Source(
            self.model, self.path, data, location, siblings, module, self.tabled, self.remarks
        )

    def _sibling(self, location: str) -> bytes | None:
        try:
            with explained():
                return self.read_sibling(location)
        except UnreadableError as error:
            message = f"The model refers to {location}. {error.message}"
            raise UnreadableError(message, error.code) from None
