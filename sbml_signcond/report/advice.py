"""What to try next. A claim that an option changes the verdict was tried by the analysis."""

import shlex
from collections.abc import Iterator

from sbml_signcond.base.vocabulary import DECIDED
from sbml_signcond.findings.view import views
from sbml_signcond.presentation.detail import USUAL, Detail
from sbml_signcond.presentation.names import Names
from sbml_signcond.presentation.wording import STRUCTURAL
from sbml_signcond.results.record import Record

_TIME = "A larger --timeout gives the tests more time and more steps."
_NO_EVENTS = "Leave out --after-events, and give the values of interest with --set."
_SMALLER = "--hold ID and --knock-out ID ask about a smaller model, which may be decided."
# For each reason why there is no verdict.
_REMEDIES = {
    "undecided": _SMALLER,
    "step_limit": _SMALLER,
    "timeout": _TIME,
    "out_of_memory": "A larger --memory lets the analysis go further.",
    "symbolic_orders": "Leave out --symbolic for a verdict at the stored orders.",
    "rate_of": "In the file, write out the rate in place of rateOf.",
    "algebraic_rule": "In the file, mark as constant all that the rule is not meant to determine.",
    "endless_events": _NO_EVENTS,
    "not_simulated": _NO_EVENTS,
    "fast_reaction": 'If the laws are meant as written, set fast="false" in the file. Large rate '
    "constants then come close to the equilibrium.",
    "required_package": "Only differential equations can be analysed. If the model has them, "
    "export it as SBML without that package.",
    "other_function": "In the file, define the function, or write it out.",
    "irrational_exponent": "In the file, give that order a parameter of its own.",
    "missing_kinetic_law": "Add the missing laws, or assume them with --kinetics mass-action.",
    "modifiers": "--catalysis says how the modifiers act.",
    "inhibitor": "In the file, write a kinetic law for that reaction.",
    "no_dynamics": "Only differential equations can be analysed: the file needs a reaction with "
    "a rate, or a rate rule.",
    "too_complex": "Analyse a part of the model, or simplify the formula that is named above.",
    "bad_option": "Correct that option, or leave it out.",
    "not_sbml": "Check that this is the model's own file, and not a web page or a description.",
    "crash": "Please report this, with the file. --quick may still give the verdict.",
    "worker_lost": "Run this model again by itself.",
}
_REMEDIES |= dict.fromkeys(
    (
        "variable_conversion_factor",
        "nonpositive_volume",
        "nonpositive_conversion_factor",
        "missing_value",
        "undefined_value",
        "undecidable_constant",
    ),
    "--set ID=VALUE replaces a stored value. A fault in a formula must be mended in the file.",
)
_OTHERWISE = "Remove the cause that is named above, and run the analysis again."


def steps(record: Record, detail: Detail = USUAL) -> Iterator[str]:
    if "petab_beside" in record.notes:
        # Any other step would be about values that may be placeholders.
        yield "Analyse the problem's YAML file in place of this one, with --condition ID."
        return
    if record.verdict in DECIDED and record.message:
        yield Names(record).within(record.message)
    for view in views():
        yield from view.tried_options(record, detail)
    if record.verdict not in DECIDED:
        yield _REMEDIES.get(record.reason or "", _OTHERWISE)
    if record.sha256 and record.scope and record.verdict not in ("none", "multiple"):
        held = (key for key, why in record.scope.held.items() if why != STRUCTURAL)
        if key := next(held, None):
            name = Names(record).of(key)
            subject = "what is held" if name == key else f"{name}, which is held"
            yield f"--set {shlex.quote(key)}=VALUE asks again with another value for {subject}."
    for view in views():
        yield from view.advice(record, detail)
    if record.options.quick and record.kinetics:
        yield "Without --quick, the answer also has the steady states at the stored constants."
