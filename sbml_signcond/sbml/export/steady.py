"""Edits that make a file the autonomous ODE which its system is: inputs held, delays dropped."""

from collections.abc import Mapping
from contextlib import suppress

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.sbml import mathml
from sbml_signcond.sbml.editing import Editor
from sbml_signcond.sbml.mathml import Math
from sbml_signcond.sbml.translation import Translation
from sbml_signcond.system import graph
from sbml_signcond.system.exact import Exact
from sbml_signcond.system.graph import Node
from sbml_signcond.system.real import Number


def build_in_held(editor: Editor, translation: Translation, values: Mapping[str, Number]) -> None:
    """`values` are those of the parameters, which the file has or is about to get."""
    model, new, writer = translation.model, translation.holding.new, MathWriter(translation, values)
    for name in translation.roles.clocks:
        editor.hold(name)
    timed = graph.depending(new, lambda node: node.op in ("time", "delay"))
    for name in [*model.assignments, *model.reactions]:
        node = translation.now.known(name)
        if node is not None and node in timed and writer.is_settled(new[node]):
            math = writer.math(new[node].args[0], name)
            if name in model.reactions:
                editor.set_law(name, math)
            else:
                editor.model.getRuleByVariable(name).setMath(mathml.write(math))
    for name, node in translation.rules.items():
        if node in timed and name in model.rate_rules:
            editor.model.getRuleByVariable(name).setMath(mathml.write(writer.math(new[node], name)))
    for name, amount in translation.kept_amounts.items():
        stored = translation.system.values[name]
        ratio = values[name] / stored if stored else 1
        editor.set_value(model.quantities[name], float(amount * ratio), is_amount=True)


def _sure_piece(node: Node) -> Node | None:
    """The piece that applies, if a held time has left only numbers in the conditions on the way.

    libroadrunner cannot compile some long chains of such conditions.
    """
    with suppress(KeyError, UnreadableError, UnsupportedError):
        return Exact(dict[str, Number]().__getitem__).branch(node)
    return None


class MathWriter:
    """Expressions of a system as the file's math."""

    def __init__(self, translation: Translation, values: Mapping[str, Number]) -> None:
        self._translation, self._system, self._values = translation, translation.system, values
        self._volumes = {
            v.id: translation.model.quantities[v.id].home
            for v in self._system.variables
            if v.volume
        }

    def is_settled(self, node: Node) -> bool:
        return not graph.depending([node], lambda item: item.op == "time")

    def math(self, node: Node, owner: str) -> Math:
        """`owner` is the reaction or the id whose math this is."""
        translation, op = self._translation, node.op
        if op == "named":
            original = translation.now.known(node.label.id)
            if node is original or node is translation.holding.new.get(original or node):
                return ("name", node.label.id)
        if op in ("named", "delay"):
            return self.math(node.args[0], owner)
        if op == "variable" and node.label in self._volumes:
            return ("times", ("name", node.label), ("name", self._volumes[node.label]))
        if op == "variable" or (op == "parameter" and self._is_named(node.label, owner)):
            return ("name", node.label.rpartition(".")[2])
        if op in ("num", "parameter"):
            return mathml.number(float(node.label if op == "num" else self._values[node.label]))
        if op == "fault":
            return mathml.number(float("nan"))
        if op == "piecewise" and (piece := _sure_piece(node)):
            return self.math(piece, owner)
        return (op, *(self.math(arg, owner) for arg in node.args))

    def _is_named(self, name: str, owner: str) -> bool:
        """Whether the id has the parameter's value in the owner's math."""
        is_local = "." in name and name.rpartition(".")[0] != owner
        return not is_local and name not in self._translation.kept_amounts
