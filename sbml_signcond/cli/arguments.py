"""The options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

if TYPE_CHECKING:
    from sbml_signcond.batch import Setup

Output = Annotated[Path, Option("--output", "-o", metavar="DIR", help="The folder to write to.")]
Quiet = Annotated[bool, Option("--quiet", "-q", help="Show no progress.")]
BaseUrl = Annotated[
    str | None, Option(metavar="URL", help="The address of BioModels, or of a mirror.")
]
Memory = Annotated[float, Option(metavar="GB", help="The memory limit for each model.")]
Timeout = Annotated[
    float, Option(metavar="SECONDS", help="The time limit for each model; inf for none.")
]
Set = Annotated[
    list[str] | None,
    Option("--set", metavar="ID=VALUE", help="Replace a stored value. Repeatable."),
]
Symbolic = Annotated[
    list[str] | None,
    Option(metavar="ID,...", help="Keep these parameters as symbols in the kinetic orders."),
]
Kinetics = Annotated[
    str | None, Option(metavar="mass-action", help="Use mass action in place of the file's laws.")
]
Catalysis = Annotated[
    str | None,
    Option(
        metavar="enzyme|linear",
        help="Under assumed mass action, a catalyst binds its substrate (enzyme) "
        "or is a factor of the rate (linear).",
    ),
]
FreeZeros = Annotated[
    bool,
    Option("--free-zeros", help="Treat constants stored as zero as positive, wherever they sit."),
]
DropUnread = Annotated[
    bool,
    Option("--drop-unread", help="Leave out, repeatedly, the species that no rate depends on."),
]
AtTime = Annotated[
    str | None, Option(metavar="T", help="Hold time-dependent inputs at their value at T.")
]
Hold = Annotated[
    list[str] | None,
    Option(metavar="ID", help="Treat a species as a constant at its stored value. Repeatable."),
]
Keep = Annotated[
    list[str] | None,
    Option(metavar="ID", help="A witness leaves this parameter alone. Repeatable."),
]
Quick = Annotated[
    bool, Option("--quick", help="Give the verdict alone, without the findings beside it.")
]


def setup(given: dict[str, Any]) -> "Setup":
    """The model options and limits among a command's parameters."""
    from dataclasses import fields

    from sbml_signcond.batch import Setup
    from sbml_signcond.options import Options

    options = {field.name: given.get(field.name) for field in fields(Options)}
    options["symbolic"] = ",".join(options["symbolic"] or ())
    return Setup(Options.from_keywords(**options), given["memory"])
