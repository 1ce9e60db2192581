"""The ids that a problem's model defines, and those that its formulas read."""

import re
from dataclasses import dataclass, field

from sbml_signcond.errors import UnreadableError
from sbml_signcond.inputs.encoding import decode
from sbml_signcond.inputs.markup import new_parser, parse
from sbml_signcond.inputs.text import sbml_markup

# Level 1 writes "specie".
_QUANTITIES = {"parameter", "species", "specie", "compartment", "speciesReference"}
_NAME = re.compile(r"(?a)(?<![\w.])[A-Za-z_]\w*+(?!\s*\()")


def ids_in(formula: str) -> set[str]:
    """
    >>> sorted(ids_in("2e3*exp(k1) + A"))
    ['A', 'k1']
    """
    return set(_NAME.findall(formula))


@dataclass
class ModelIds:
    """The ids of a model, as the tables of a PEtab problem may name them.

    `in` tells whether a table can set an id. A local parameter is `reaction.parameter`.

    `others` are the ids that have no value to set, such as those of reactions.
    """

    quantities: set[str] = field(default_factory=set)
    others: set[str] = field(default_factory=set)
    submodels: set[str] = field(default_factory=set)

    def __contains__(self, name: object) -> bool:
        # Flattening a comp model joins ids by two underscores.
        is_inner = any(str(name).startswith(f"{submodel}__") for submodel in self.submodels)
        return name in self.quantities or is_inner

    @classmethod
    def of(cls, data: bytes) -> "ModelIds":
        found = cls()
        try:
            found._scan(sbml_markup(data).for_libsbml(remarks=False))
        except UnreadableError:
            # It is Antimony, or else its own row will say what is wrong with it.
            found.quantities = ids_in(decode(data, partial=True))
        return found

    def _scan(self, text: str) -> None:
        path: list[tuple[str, str]] = []

        def start(tag: str, given: dict[str, str]) -> None:
            attributes = {key.rpartition(":")[2]: value for key, value in given.items()}
            kind = tag.rpartition(":")[2]
            # Level 1 has names in place of ids.
            name = attributes.get("id", attributes.get("name", ""))
            above = dict(path)
            path.append((kind, name))
            if not name or "model" not in above:
                return
            if "kineticLaw" in above and kind in ("parameter", "localParameter"):
                self.quantities.add(f"{above.get('reaction')}.{name}")
            elif kind == "submodel":
                self.submodels.add(name)
            else:
                (self.quantities if kind in _QUANTITIES else self.others).add(name)

        parser = new_parser()
        parser.StartElementHandler, parser.EndElementHandler = start, lambda _: path.pop()
        parse(parser, text)
