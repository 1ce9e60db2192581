"""What the page of one model shows."""

from collections.abc import Iterator
from dataclasses import replace

from msgspec import structs

from sbml_signcond.base.options import as_flags
from sbml_signcond.findings.glance import glance, headline
from sbml_signcond.findings.view import views
from sbml_signcond.network.text import listing
from sbml_signcond.presentation import coverage, wording
from sbml_signcond.presentation.blocks import APPENDIX
from sbml_signcond.presentation.detail import FULL, USUAL
from sbml_signcond.presentation.evidence import reported_tests
from sbml_signcond.presentation.names import Names
from sbml_signcond.report import advice
from sbml_signcond.report.pages.overview import overview
from sbml_signcond.report.pages.rendering import biomodels_id, render
from sbml_signcond.report.pictures import layout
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


def page(record: Record) -> str:
    facts = ((label, getattr(record, key)) for key, label in _FACTS.items())
    sections = [section for view in views() for section in view.page_sections(record)]
    sections.sort(key=lambda section: section.position)
    return render(
        "model.html",
        **_verdict(record),
        biomodels=biomodels_id(record.model),
        facts=[(label, _fact(value)) for label, value in facts if value is not None],
        options=list(_options(record.options)),
        sections=[section for section in sections if section.position < APPENDIX],
        appendix=[section for section in sections if section.position >= APPENDIX],
        tests=reported_tests(record),
        inconclusive=[text for view in views() for text in view.inconclusive(record)],
        network=overview(record, record.network) if record.network else None,
        font=layout.FONT,
        listing=listing,
        named=Names(record).within,
    )


def fragment(record: Record) -> str:
    sentences = [text for view in views() for text in view.explanations(record, USUAL)]
    sentences += [text for view in views() for text in view.guarantees(record, USUAL)]
    blocks = [block for view in views() for block in view.notebook_blocks(record)]
    return render("fragment.html", **_verdict(record), sentences=sentences, blocks=blocks)


def _verdict(record: Record) -> dict[str, object]:
    """What both the page and the notebook say first."""
    return {
        "record": record,
        "headline": headline(record),
        "glance": glance(record),
        "statements": [text for view in views() for text in view.statements(record, USUAL)],
        "limits": list(coverage.limits(record)),
        "reasons": list(wording.reasons(record)),
        "proofs": [entry.title for entry in wording.deciding_tests(record).values()],
        "warnings": coverage.warnings(record, replace(FULL, full=False)),
        "whole_warnings": coverage.warnings(record, FULL),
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
