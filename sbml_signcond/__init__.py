"""How many positive steady states can an SBML model have, over all rate constants?"""

import importlib
from typing import TYPE_CHECKING, Any

from sbml_signcond._version import __version__
from sbml_signcond.errors import SigncondError

if TYPE_CHECKING:
    from sbml_signcond.api import analyze, read_antimony, read_sbml
    from sbml_signcond.batch import survey
    from sbml_signcond.batch.scanning.run import scan
    from sbml_signcond.checking.verification import verify
    from sbml_signcond.inputs.downloads import fetch
    from sbml_signcond.network import Network, build_network
    from sbml_signcond.result import Result

__all__ = [
    "Network",
    "Result",
    "SigncondError",
    "__version__",
    "analyze",
    "build_network",
    "fetch",
    "read_antimony",
    "read_sbml",
    "scan",
    "survey",
    "verify",
]

# Imported on first use, so that the command starts fast.
_HOMES = {
    **dict.fromkeys(("analyze", "read_antimony", "read_sbml"), "api"),
    "fetch": "inputs.downloads",
    "scan": "batch.scanning.run",
    "survey": "batch",
    **dict.fromkeys(("Network", "build_network"), "network"),
    "Result": "result",
    "verify": "checking.verification",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
