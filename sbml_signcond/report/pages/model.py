"""What the page of one model shows."""

from collections.abc import Iterator

from msgspec import structs

from sbml_signcond.base.options import as_flags
from sbml_signcond.findings.sweep.evidence import Curve
from sbml_signcond.network.text import listing
from sbml_signcond.report import advice, beside, coverage, wording
from sbml_signcond.report.pages import findings
from sbml_signcond.report.pages.beside import parts, unshown
from sbml_signcond.report.pages.overview import overview
from sbml_signcond.report.pages.rendering import biomodels_id, render
from sbml_signcond.report.pages.stored import section, sweep_section
from sbml_signcond.report.pages.witness import MOST_PAIRS, witness_section
from sbml_signcond.report.pictures import layout, regions, states
from sbml_signcond.report.room import FULL
from sbml_signcond.report.stored import headline
from sbml_signcond.results.record import Record, StoredOptions

_FACTS = {
    "species": "variables",
    "reactions": "reactions",
    "complexes": "complexes",
    "linkage_classes": "linkage classes",
    "rank": "rank",
    "deficiency": "deficiency",
    "kinetic_deficiency": "kinetic deficiency",
    "weakly_reversible": "weakly reversible",
    "kinetics": "kinetics",
}


def page(record: Record, curve: Curve | str | None) -> str:
    witness, network = record.witness, record.network
    facts = ((label, getattr(record, key)) for key, label in _FACTS.items())
    return render(
        "model.html",
        **_verdict(record),
        biomodels=biomodels_id(record.model),
        facts=[(label, _fact(value)) for label, value in facts if value is not None],
        options=list(_options(record.options)),
        findings=findings.findings(record),
        stored=section(record),
        sweep=record.sweep and sweep_section(record, record.sweep),
        beside=list(parts(record)),
        unshown=list(unshown(record)),
        unpromised=beside.unpromised(record),
        witness=witness_section(record, network, witness, curve) if witness and network else None,
        network=overview(record, network) if network else None,
        font=layout.FONT,
        listing=listing,
        regions=regions.regions(record),
        region_entries=regions.entries(record.symbolic),
    )


def fragment(record: Record) -> str:
    witness = record.witness
    return render(
        "fragment.html",
        **_verdict(record),
        beside=[*beside.cores(record), *beside.promises(record)],
        pairs=witness and states.pairs(record)[:MOST_PAIRS],
        stabilities=witness and states.stabilities(witness),
        region_entries=regions.entries(record.symbolic),
    )


def _verdict(record: Record) -> dict[str, object]:
    return {
        "record": record,
        "headline": headline(record),
        "limits": list(coverage.limits(record)),
        "reasons": list(wording.reasons(record)),
        "proofs": [entry.title for entry in wording.deciding_tests(record).values()],
        "warnings": coverage.warnings(record, FULL),
        "notes": coverage.notes(record, FULL),
        "steps": list(advice.steps(record)),
    }


def _fact(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return str(value).replace("_", " ")


def _options(options: StoredOptions) -> Iterator[str]:
    """The options that change how the model is read, as on the command line."""
    return as_flags(structs.asdict(options) | {"timeout": None})
