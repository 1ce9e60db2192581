"""The options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from sbml_signcond.base.options import DECLARED, Options
from sbml_signcond.base.options.keywords import F, default, show_keywords, taken
from sbml_signcond.errors import flag

if TYPE_CHECKING:
    from sbml_signcond.batch import Setup

Output = Annotated[Path, Option("--output", "-o", metavar="DIR", help="The folder to write to.")]
Quiet = Annotated[bool, Option("--quiet", "-q", help="Show no progress.")]
BaseUrl = Annotated[
    str | None, Option(metavar="URL", help="The address of BioModels, or of a mirror.")
]
Memory = Annotated[float, Option(metavar="GB", help="The memory limit for each model.")]
Jobs = Annotated[
    int | None, Option("--jobs", "-j", metavar="N", help="Workers; by default one a core.")
]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
]


def flags_for(*names: str) -> Callable[[F], F]:
    """Give a command these model options, which reach it as `**options`."""
    keywords = [(name, _annotation(name), default(name)) for name in names]
    return lambda command: show_keywords(command, keywords)


def model_flags(one_model: bool) -> Callable[[F], F]:
    return flags_for(*taken(one_model))


def _annotation(name: str) -> Any:
    kind, text = DECLARED[name].kind, DECLARED[name].help
    help = f"{text} Repeatable." if kind.repeatable else text
    return Annotated[kind.command, Option(flag(name), metavar=kind.metavar, help=help)]


def checked(options: dict[str, Any]) -> Options:
    given = {name: DECLARED[name].kind.from_command(value) for name, value in options.items()}
    return Options.from_keywords(**given)


def setup(options: dict[str, Any], memory: float) -> "Setup":
    from sbml_signcond.batch import Setup

    return Setup(checked(options), memory)
