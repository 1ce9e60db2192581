"""A witness as the user's own model, started at each of its two steady states."""

import os
from collections.abc import Collection
from pathlib import Path

from sbml_signcond.base.options import Options
from sbml_signcond.base.recursion import deep_recursion
from sbml_signcond.base.source import Source
from sbml_signcond.errors import UsageError
from sbml_signcond.network import Network
from sbml_signcond.sbml import assumed
from sbml_signcond.sbml.assemble import Assembly
from sbml_signcond.sbml.editing import Editor
from sbml_signcond.sbml.export.factors import FactorWriter
from sbml_signcond.sbml.export.steady import build_in_held
from sbml_signcond.sbml.importer import Reader, resolve
from sbml_signcond.system import System
from sbml_signcond.system.real import Number
from sbml_signcond.verdicts.witness.evidence import TwoStates
from sbml_signcond.verdicts.witness.proof import ExactWitness


def write_states(
    source: Source,
    options: Options,
    network: Network,
    witness: TwoStates | ExactWitness,
    folder: Path,
    zero: Collection[str] = (),
    stem: str = "state",
) -> list[Path]:
    """Write `state1.xml` and `state2.xml`. The network may have only some of the model's variables.

    Of the others, those in `zero` start at zero, and the rest are held at their initial values.
    Another `stem` gives the files other names. That of a single state has no number.
    """
    exact = witness.exact(network) if isinstance(witness, TwoStates) else witness
    numbers = ["1", "2"] if len(exact.states) > 1 else [""]
    paths = [folder / f"{stem}{number}.xml" for number in numbers]
    if os.path.isfile(source.path) and any(p.exists() and p.samefile(source.path) for p in paths):
        raise UsageError(f"The witness would overwrite {source.path}. Choose another folder.")
    with deep_recursion():
        texts = _states(Reader(source, options, whole=True), network, exact, zero)
    folder.mkdir(parents=True, exist_ok=True)
    for path, text in zip(paths, texts, strict=True):
        draft = path.with_name(f".{path.name}.{os.getpid()}")
        draft.write_text(f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n', encoding="utf-8")
        draft.replace(path)
    return paths


def _states(
    reader: Reader, network: Network, witness: ExactWitness, zero: Collection[str]
) -> list[str]:
    assembly = reader.assembly(reader.options)
    assembly.network()  # Only then is it known which constants are read.
    quantities, whole = assembly.model.quantities, assembly.whole
    system = whole.with_values(witness.parameters, recompute=True)
    editor = Editor(reader.document)
    editor.model.getListOfEvents().clear()
    if assumed.applies(reader.model, reader.options):
        _build_in_laws(editor, reader, assembly)
    _build_in_values(editor, reader, assembly, system)
    for name, value in witness.parameters.items():
        editor.set_value(quantities[name], float(value))
    build_in_held(editor, assembly.translation, system.values)
    if witness.factors:
        FactorWriter(editor, assembly.translation, network, witness).build_in()
    texts, amounts = [], {v.id for v in whole.variables if v.volume}
    for variable in (v for v in whole.variables if v.id not in network.species):
        start = 0 if variable.id in zero else variable.initial
        editor.set_value(
            quantities[variable.id], float(1 if start is None else start), variable.id in amounts
        )
        if variable.id not in zero:
            editor.hold(variable.id)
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


def _build_in_values(editor: Editor, reader: Reader, assembly: Assembly, system: System) -> None:
    """`system` has the witness's values."""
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
    if reader.options.after_events:
        values |= reader.standing(reader.options).values
    # These constants were computed from the state or the time at the start, which now change.
    computed = assembly.constants(computed_only=not assembly.translation.holding.inputs)
    values |= {name: system.values.get(name, value) for name, value in computed.items()}
    for name, number in values.items():
        editor.set_value(model.quantities[name], float(number))
