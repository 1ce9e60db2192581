"""Each public function, class and method says what it takes, and shows an example."""

import inspect
import re

import pytest

import sbml_signcond
from sbml_signcond import conditions, signs

# A heading of a NumPy docstring, with all that follows it up to the next heading.
SECTION = re.compile(r"^(\w[\w ]*)\n-{3,}\n(.*?)(?=^\w[\w ]*\n-{3,}$|\Z)", re.MULTILINE | re.DOTALL)


def is_ours(item):
    is_callable = inspect.isroutine(item) or inspect.isclass(item)
    return is_callable and (getattr(item, "__module__", None) or "").startswith("sbml_signcond")


def public():
    for module in (sbml_signcond, signs, conditions):
        for name in module.__all__:
            if not is_ours(item := getattr(module, name)):
                continue
            yield f"{module.__name__}.{name}", item
            if inspect.isclass(item):
                for key, method in inspect.getmembers(item, is_ours):
                    if not key.startswith("_") and callable(method):
                        yield f"{module.__name__}.{name}.{key}", method


def parameters(item):
    function = item.__init__ if inspect.isclass(item) else item
    return set(inspect.signature(function).parameters) - {"self"}


def described(sections):
    """The names that head an entry, as in `plus, minus` or `**options : dict`."""
    text = sections.get("Parameters", "") + sections.get("Attributes", "")
    heads = (line.partition(":")[0] for line in text.splitlines() if not line.startswith(" "))
    return {name.strip(" *") for head in heads for name in head.split(",")}


PUBLIC = dict(public())


def test_methods_are_among_the_names():
    assert {"sbml_signcond.Network.rhs", "sbml_signcond.signs.Subspace.kernel"} <= PUBLIC.keys()


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstring_has_the_parameters_and_an_example(name):
    sections = dict(SECTION.findall(inspect.cleandoc(PUBLIC[name].__doc__ or "")))
    assert parameters(PUBLIC[name]) - described(sections) == set()
    assert ">>> " in sections.get("Examples", "")
