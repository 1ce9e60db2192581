"""A witness as the user's own model, started at each of its two steady states."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from sbml_signcond.errors import UsageError
from sbml_signcond.evidence.multiple import TwoStates
from sbml_signcond.evidence.witness import Witness
from sbml_signcond.network import Network
from sbml_signcond.network.terms import Product, Sum
from sbml_signcond.record import Record
from sbml_signcond.sbml import assumed, mathml
from sbml_signcond.sbml.assemble import Assembly
from sbml_signcond.sbml.editing import Editor
from sbml_signcond.sbml.importer import Reader, deep_recursion, resolve
from sbml_signcond.sbml.mathml import Math
from sbml_signcond.sbml.steady import build_in_held
from sbml_signcond.source import Source
from sbml_signcond.system.real import Number


def write_witness(source: Source, record: Record, folder: Path) -> list[Path]:
    """Write `state1.xml` and `state2.xml`, with the model options built in and events removed."""
    if record.witness is None:
        message = f"The verdict is {record.verdict}, so there is no witness to write."
        raise UsageError(message, "no_witness")
    paths = [folder / "state1.xml", folder / "state2.xml"]
    if os.path.isfile(source.path) and any(p.exists() and p.samefile(source.path) for p in paths):
        raise UsageError(f"The witness would overwrite {source.path}. Choose another folder.")
    with deep_recursion():
        texts = _states(Reader(source, record.options.restored(), whole=True), record.witness)
    folder.mkdir(parents=True, exist_ok=True)
    for path, text in zip(paths, texts, strict=True):
        draft = path.with_name(f".{path.name}.{os.getpid()}")
        draft.write_text(f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n', encoding="utf-8")
        draft.replace(path)
    return paths


def _states(reader: Reader, entry: TwoStates) -> list[str]:
    assembly = reader.assembly(reader.options)
    network, quantities = assembly.network(), assembly.model.quantities
    witness = entry.exact(network)
    editor = Editor(reader.document)
    editor.model.getListOfEvents().clear()
    if assumed.applies(reader.model, reader.options):
        _build_in_laws(editor, reader, assembly)
    _build_in_values(editor, reader, assembly)
    build_in_held(editor, assembly.translation)
    for name, value in witness.parameters.items():
        editor.set_value(quantities[name], float(value))
    if witness.factors:
        _Factors(editor, assembly, network, witness).build_in()
    texts, amounts = [], {v.id for v in network.system.variables if v.volume}
    for state in witness.states:
        for name, value in zip(network.species, state, strict=True):
            editor.set_value(quantities[name], float(value), name in amounts)
        texts.append(reader.document.toSBML())
    return texts


def _build_in_laws(editor: Editor, reader: Reader, assembly: Assembly) -> None:
    for reaction in editor.model.getListOfReactions():
        reaction.unsetKineticLaw()
    for name, quantity in assembly.model.quantities.items():
        if name not in reader.model.quantities and quantity.kind == "species":
            editor.add_species(quantity)
        elif name not in reader.model.quantities:
            editor.add_parameter(name, 1.0)
        elif quantity.fixed:
            editor.make_boundary(name)
    for name, reaction in assembly.model.reactions.items():
        editor.put_reaction(reaction, reader.model.reactions.get(name))
    for name, quantity in assembly.model.quantities.items():
        if quantity.kind == "stoichiometry" and quantity.value and quantity.value[0] == "num":
            editor.model.getSpeciesReference(name).setStoichiometry(float(quantity.value[1]))


def _build_in_values(editor: Editor, reader: Reader, assembly: Assembly) -> None:
    model = assembly.model
    defined = {*model.assignments, *model.initial_assignments}
    values: dict[str, Number | int] = {
        name: 1 for name, q in model.quantities.items() if q.value is None and name not in defined
    }
    values |= dict.fromkeys(assembly.opened, 1)
    for given, value in reader.options.set.items():
        values[name := resolve(model, given, "set")] = value
        if name in reader.model.assignments:
            editor.hold(name)
    # These constants were computed from the state or the time at the start, which now change.
    values |= assembly.constants(computed_only=not assembly.translation.holding.inputs)
    for name, number in values.items():
        editor.set_value(model.quantities[name], float(number))
    for name in assembly.dropped:
        editor.hold(name)


class _Factors:
    """Each factor becomes a new parameter, on a whole law or on the terms of one direction."""

    def __init__(
        self, editor: Editor, assembly: Assembly, network: Network, witness: Witness
    ) -> None:
        self._editor, self._model, self._network = editor, assembly.model, network
        self._constants = witness.constants(network)
        self._values, self._off = (
            witness.factors,
            {*assembly.form.zeros, *assembly.form.edges.cancelled},
        )
        self._ids = {
            direction: editor.add_parameter(_factor_id(direction), float(value))
            for direction, value in witness.factors.items()
        }
        self._columns: dict[str, list[int]] = {}
        for column, term in enumerate(network.terms):
            self._columns.setdefault(term.reaction, []).append(column)

    def build_in(self) -> None:
        model, network = self._model, self._network
        for name, reaction in model.reactions.items():
            if reaction.law is not None and (name in self._columns or name in self._off):
                self._reaction(name, reaction.law)
        for name, row in zip(network.species, network.rows, strict=True):
            rule = model.rate_rules.get(name)
            if rule and (self._scaled(row) or self._reads_rates(mathml.names(rule))):
                math = mathml.write(self._sum(row))
                self._editor.model.getRuleByVariable(name).setMath(math)

    def _scaled(self, columns: Iterable[int]) -> bool:
        return any(self._network.terms[column].direction in self._ids for column in columns)

    def _reads_rates(self, names: Iterable[str]) -> bool:
        """A factor on another reaction must not reach this rate through that reaction's id."""
        return not self._model.reads(names).isdisjoint(self._model.reactions)

    def _reaction(self, name: str, law: Math) -> None:
        terms = {column: self._network.terms[column] for column in self._columns.get(name, ())}
        directions = {term.direction for term in terms.values()}
        if self._reads_rates(mathml.names(law)) or (len(directions) > 1 and self._scaled(terms)):
            law = self._sum({column: 1 if term.forward else -1 for column, term in terms.items()})
            self._editor.unshadow(name, mathml.names(law))
            self._editor.set_law(name, law)
        elif self._scaled(terms):
            element = self._editor.model.getReaction(name).getKineticLaw()
            product = mathml.write(
                ("times", ("name", self._ids[directions.pop()]), mathml.number(1))
            )
            product.replaceChild(1, element.getMath().deepCopy())
            element.setMath(product)

    def _sum(self, weights: Mapping[int, Number | int]) -> Math:
        parts = []
        for column, weight in weights.items():
            term = self._network.terms[column]
            constant = self._constants[column] * weight / self._values.get(term.direction, 1)
            factor = [("name", self._ids[term.direction])] if term.direction in self._ids else []
            parts.append(("times", *factor, self._product(Product(constant, term.rate.powers))))
        return ("plus", *parts)

    def _product(self, product: Product) -> Math:
        powers = (
            self._factor(i) if e == 1 else ("power", self._factor(i), mathml.number(e))
            for i, e in product.powers
        )
        return ("times", mathml.number(float(product.constant)), *powers)

    def _factor(self, index: int) -> Math:
        network = self._network
        if index < len(network.variables):
            return ("name", network.variables[index].id)
        factor = network.factors[index - len(network.variables)]
        return ("plus" if isinstance(factor, Sum) else "exp", *map(self._product, factor.parts))


def _factor_id(direction: str) -> str:
    words = "".join(c if c.isascii() and c.isalnum() else " " for c in direction).split()
    return "_".join(["factor", *words])
