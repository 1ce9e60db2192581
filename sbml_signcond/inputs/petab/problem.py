"""A problem's YAML file, and the files that it names."""

import os
import re
from collections.abc import Iterator
from difflib import get_close_matches
from pathlib import PurePosixPath
from typing import Any

import msgspec

from sbml_signcond.errors import UnreadableError, import_extra
from sbml_signcond.inputs import names
from sbml_signcond.inputs.encoding import decode
from sbml_signcond.inputs.entry import ModelEntry
from sbml_signcond.inputs.petab import invalid
from sbml_signcond.inputs.petab.tables import Table
from sbml_signcond.inputs.references import resolve_reference
from sbml_signcond.inputs.streams import explained

Files = list[str] | str | None
_GENERIC_NAMES = ("problem", "petab", "petab_problem", "model")
_MOST_YAML_BYTES = 1_000_000
# Without one of these files, the model would be analysed at other values than the problem's.
_VALUE_KEYS = ("condition_files", "experiment_files", "mapping_files", "parameter_files")


class _Model(msgspec.Struct):
    location: str
    language: str = "sbml"


class _Extension(msgspec.Struct):
    required: bool = True


class Group(msgspec.Struct, kw_only=True):
    """Models with their tables: an item of `problems`, or in format 2 the whole file."""

    sbml_files: Files = None
    model_files: dict[str, _Model] | None = None
    condition_files: Files = None
    experiment_files: Files = None
    mapping_files: Files = None
    measurement_files: Files = None
    observable_files: Files = None
    visualization_files: Files = None

    def models(self) -> dict[str, str]:
        """Each model's file, by the model's id."""
        for name, model in (self.model_files or {}).items():
            if model.language.lower() != "sbml":
                raise invalid(f"The model '{name}' is in {model.language}, and only SBML is read.")
        found = {names.model_name(file): file for file in listed(self.sbml_files)}
        return found | {name: model.location for name, model in (self.model_files or {}).items()}


class _File(Group, kw_only=True):
    format_version: int | float | str
    parameter_file: Files = None
    parameter_files: Files = None
    problems: list[Group] = []
    extensions: dict[str, _Extension] | None = None


def listed(files: Files) -> list[str]:
    return [files] if isinstance(files, str) else files or []


class PetabProblem:
    """The YAML file of a PEtab problem, with access to the files that it names.

    Raises `UnreadableError` for a YAML file that is not right.

    `ignored` has a sentence on each key of that file which is not read.
    """

    def __init__(self, entry: ModelEntry) -> None:
        self.entry = entry
        versions = import_extra("petab.versions", "petab")
        file, keys = _parse(entry.read())
        try:
            self.version = versions.get_major_version({"format_version": file.format_version})
        except ValueError:
            self.version = 0
        if self.version not in (1, 2):
            raise invalid(f"The format_version is {file.format_version}; 1 and 2 are read.")
        for name, extension in (file.extensions or {}).items():
            if extension.required:
                raise invalid(f"The problem needs the PEtab extension '{name}', which is not read.")
        self.ignored = list(_unread_keys(keys))
        self.parameter_files = listed(file.parameter_file) + listed(file.parameter_files)
        self.groups = file.problems or [file]
        if not self.parameter_files:
            raise invalid("The PEtab problem names no parameter table.")
        if not all(group.models() for group in self.groups):
            raise invalid("The PEtab problem names no model file.")

    @staticmethod
    def title(entry: ModelEntry) -> str:
        """The file's name, or its folder's where the name says nothing."""
        path = PurePosixPath(entry.path.replace(os.sep, "/"))
        stem = re.sub(r"(?i)\.ya?ml$", "", path.name)
        return names.model_name(path.parent.name.rstrip("!") if stem in _GENERIC_NAMES else stem)

    def locations(self) -> set[str]:
        """Those of all its files that lie inside the input."""
        files = list(self.parameter_files)
        for group in self.groups:
            files += group.models().values()
            for field in set(Group.__struct_fields__) - {"model_files"}:
                files += listed(getattr(group, field))
        return {key for file in files if (key := resolve_reference(self.entry.location, file))}

    def location(self, file: str, what: str) -> str:
        location = resolve_reference(self.entry.location, file)
        if location is None:
            raise UnreadableError(
                f"The PEtab problem's {what} {file} lies outside the folder or archive that was "
                "given. Copy it in, or give report (survey in Python) a folder that holds both.",
                "missing_reference",
            )
        return location

    def read(self, file: str, what: str) -> bytes:
        location = self.location(file, what)
        with explained():
            data = self.entry.read_sibling(location)
        if data is None:
            yaml = PurePosixPath(self.entry.location).name
            message = f"The {what} {file}, which {yaml} names, is missing."
            raise UnreadableError(message, "missing_reference")
        return data

    def tables(self, files: Files, what: str, key: str, *known: str) -> Iterator[Table]:
        for file in listed(files):
            yield Table(file, self.read(file, what), key, known)


def _unread_keys(top: dict[str, Any]) -> Iterator[str]:
    """A misspelt or misplaced key is an error if its files would have given values."""
    inner, every = set(Group.__struct_fields__), set(_File.__struct_fields__)
    items = top.get("problems") or []
    places = [(top, {"id", *(every - inner if items else every)}), *((i, inner) for i in items)]
    for mapping, read in places:
        for key in (str(key) for key, value in mapping.items() if value and key not in read):
            meant = next(iter(get_close_matches(key.lower(), sorted(every), 1, 0.75)), None)
            message = f"The key '{key}' of the PEtab YAML file is not read"
            if key in every:
                message += " inside 'problems'." if key not in inner else " outside 'problems'."
            else:
                message += f". Did you mean '{meant}'?" if meant else "."
            if meant in _VALUE_KEYS:
                raise invalid(message)
            yield message


def _parse(data: bytes) -> tuple[_File, dict[str, Any]]:
    """The file, and all that it holds under any key."""
    yaml = import_extra("yaml", "petab")
    if len(data) > _MOST_YAML_BYTES:
        raise UnreadableError("The PEtab YAML file holds more than 1 MB, the limit.", "too_large")
    # Text that was copied from a web page has its no-break spaces and its fences.
    text = re.sub(r"(?m)^```.*", "", decode(data).rstrip("\0\x1a").replace("\xa0", " "))
    try:
        content = yaml.safe_load(text)
        return msgspec.convert(content, _File), content
    except (yaml.YAMLError, msgspec.ValidationError, RecursionError, ValueError) as error:
        problem = " ".join(str(error).replace('in "<unicode string>", ', "at ").split())[:300]
        raise invalid(f"The PEtab YAML file is not valid: {problem.rstrip('.')}.") from None
