"""An option's flag, keyword, help and stored form agree, as they come from one declaration."""

import inspect

import msgspec
import pytest
import typer

from sbml_signcond import analyze, read_antimony, read_sbml, survey
from sbml_signcond.base.options import DECLARED, Options, as_flags
from sbml_signcond.cli import arguments
from sbml_signcond.cli.commands import app
from sbml_signcond.errors import flag
from sbml_signcond.results.record import StoredOptions
from tests.conftest import ROOT

# As version 0.2.0 stored them.
GIVEN = {"timeout": 5.0, "set": {"a": "1/3", "b": "2"}, "symbolic": ["n", "m"]}
GIVEN |= {"kinetics": "mass-action", "catalysis": "linear", "free_zeros": True}
GIVEN |= {"drop_unread": True, "at_time": "0", "quick": True, "keep": ["a", "b,c"]}
GIVEN |= {"vary": "k=1:2", "hold": ["X"]}


@pytest.mark.parametrize("function", [analyze, read_sbml, read_antimony, survey])
def test_help_shows_each_keyword_with_its_default(function):
    parameters = inspect.signature(function).parameters
    shown = {name: parameters[name].default for name in DECLARED if name in parameters}
    assert ("vary" in shown) == (function is not survey)
    assert shown.keys() >= GIVEN.keys() - {"vary"}
    assert Options.from_keywords(**shown) == Options()
    assert all(f"\n{name}\n    " in inspect.getdoc(function) for name in parameters)


def test_stored_options_come_back_through_their_flags():
    words = [word for written in as_flags(GIVEN) for word in written.split()]
    command = typer.main.get_command(app).commands["analyze"]
    parsed = command.make_context("analyze", ["model.xml", *words]).params
    options = arguments.checked({name: parsed[name] for name in DECLARED})
    assert list(options.to_dict().items())[: len(GIVEN)] == list(GIVEN.items())
    assert msgspec.convert(GIVEN, StoredOptions).restored() == options


def test_a_result_without_an_option_was_made_without_it():
    assert StoredOptions().restored() == Options(timeout=None)


def test_the_manual_has_every_flag():
    manual = (ROOT / "docs" / "cli.md").read_text()
    assert [name for name in DECLARED if f"| `{flag(name)}" not in manual] == []
