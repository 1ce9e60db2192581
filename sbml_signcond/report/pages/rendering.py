"""The templates, with the names and filters that they share."""

import re
from functools import cache
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from sbml_signcond._version import __version__
from sbml_signcond.presentation import wording
from sbml_signcond.presentation.axes import Axis
from sbml_signcond.presentation.blocks import Template
from sbml_signcond.presentation.numbers import power_text
from sbml_signcond.presentation.text import printable
from sbml_signcond.report.pages.glosses import NOTES, REASONS, TERMS, VERDICTS

BIOMODELS = "https://www.biomodels.org/"
BIOMODELS_ID = re.compile(r"(?:BIOMD|MODEL)[0-9]{10}(?![0-9])")
_HYPHENATED = re.compile(r"(?<![\w.-])(?=[\w.-]{2,20}(?![\w.-]))[\w.]*-[\w.-]+")
_OPERATOR = re.compile(r"\*|(?<!<)/")


def biomodels_id(model: str) -> str | None:
    """The id with which a model's file name starts, as in `BIOMD0000000027_url`."""
    match = BIOMODELS_ID.match(model)
    return match[0] if match else None


@cache
def _environment() -> Environment:
    loader = ChoiceLoader([PackageLoader(__package__), PackageLoader("sbml_signcond", "findings")])
    environment = Environment(
        loader=loader,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )

    @cache
    def asset(name: str) -> Markup:
        return Markup(loader.get_source(environment, name)[0])

    def rendered(block: Template) -> Markup:
        return Markup(environment.get_template(block.name).render(block.variables))

    environment.globals.update(asset=asset, rendered=rendered, version=__version__, wording=wording)
    environment.globals.update(VERDICTS=VERDICTS, REASONS=REASONS, NOTES=NOTES, BIOMODELS=BIOMODELS)
    environment.globals.update(TERMS=TERMS)
    environment.filters.update(
        flowing=_flowing,
        px=_pixels,
        percent=_percent,
        points=_points,
        plotted=_plotted,
        power=power_text,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment


def _flowing(text: str, is_law: bool = False) -> Markup:
    """A line may not end at the hyphen of a name or a number, and in a law may after * and /."""
    html = str(escape(text))
    if "-" in text:
        html = _HYPHENATED.sub(_unbroken, html)
    return Markup(_OPERATOR.sub(r"\g<0><wbr>", html) if is_law else html)


def _unbroken(word: re.Match[str]) -> str:
    tag = "code" if word[0].startswith("--") else "span"
    return f'<{tag} class="whole">{word[0]}</{tag}>'


def _pixels(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")


def _percent(share: float) -> str:
    return f"{100 * share:.2f}%"


def _points(points: list[tuple[float, float]]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def _plotted(points: list[tuple[float, float]], x: Axis, y: Axis) -> list[tuple[float, float]]:
    """Points of a chart in a square of 1000 units, with y downwards."""
    return [(1000 * x.share(u), 1000 * (1 - y.share(v))) for u, v in points]


def render(template: str, **context: Any) -> str:
    """Control characters and bidirectional overrides from a model are spelled out."""
    return printable(_environment().get_template(template).render(context)) + "\n"
