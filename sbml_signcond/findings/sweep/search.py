"""Has the steady states followed along the one value that `--vary` names."""

from msgspec.structs import replace

from sbml_signcond.deadline import OutOfTimeError
from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.findings.context import SearchContext
from sbml_signcond.findings.sweep.evidence import Sweep
from sbml_signcond.findings.sweep.following import Sweeper
from sbml_signcond.findings.sweep.setup import VaryRequest
from sbml_signcond.proofs.claims import FaultError


def search(context: SearchContext) -> None:
    context.record.sweep = _sweep(VaryRequest(context))


def _sweep(request: VaryRequest) -> Sweep:
    (name,) = request.names
    try:
        varying = request.varying()
        variables = list(varying.system.ids)
        if request.shown and varying.has_readout:
            variables.append(request.shown)
        units = request.units([name, *variables])
        return replace(Sweeper(varying).run(variables), shown=request.shown, units=units)
    except OutOfTimeError:
        return Sweep(name, missing="the time limit had passed")
    except (FaultError, UnreadableError, UnsupportedError) as fault:
        return Sweep(name, missing=str(fault).rstrip("."))
