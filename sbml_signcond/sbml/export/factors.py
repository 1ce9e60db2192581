"""A witness's factors as new parameters of the file."""

from collections.abc import Mapping
from fractions import Fraction

from sbml_signcond.network import Network
from sbml_signcond.network.terms import Product
from sbml_signcond.network.writing import Written
from sbml_signcond.sbml import mathml
from sbml_signcond.sbml.editing import Editor
from sbml_signcond.sbml.export.steady import MathWriter
from sbml_signcond.sbml.mathml import Math
from sbml_signcond.sbml.translation import Translation
from sbml_signcond.system import real
from sbml_signcond.verdicts.witness.proof import ExactWitness


class FactorWriter:
    """A factor multiplies a whole law where it can. Otherwise the law is written as its terms."""

    def __init__(
        self, editor: Editor, translation: Translation, network: Network, witness: ExactWitness
    ) -> None:
        self._editor, self._model, self._network = editor, translation.model, network
        self._flows = {flow.id for flow in translation.system.flows}
        self._writer = MathWriter(translation, translation.system.values)
        self._written = Written(network.variables, network.factors)
        self._ratios = {k: x / network.parameters[k] for k, x in witness.parameters.items()}
        self._ids = {
            direction: editor.add_parameter(_factor_id(direction), float(value))
            for direction, value in witness.factors.items()
        }
        self._weights: dict[str, dict[int, Fraction]] = {}
        for column, term in enumerate(network.terms):
            for name, share in term.shares or [
                (term.reaction, Fraction(1 if term.forward else -1))
            ]:
                self._weights.setdefault(name, {})[column] = share
        # Shared terms that cancel are in no flow's terms, so they must go from all flows at once.
        self._rewrites_all = "shared" in network.reading or any(t.shares for t in network.terms)

    def build_in(self) -> None:
        model, network = self._model, self._network
        for name, reaction in model.reactions.items():
            if reaction.law is not None and name in self._flows:
                self._reaction(name, reaction.law)
        for name, row in zip(network.species, network.rows, strict=True):
            if name in model.rate_rules:
                self._editor.model.getRuleByVariable(name).setMath(mathml.write(self._sum(row)))

    def _is_exposed(self, math: Math) -> bool:
        """A factor on another reaction must not reach this rate through that reaction's id."""
        model = self._model
        return self._rewrites_all or not model.reads(mathml.names(math)).isdisjoint(model.reactions)

    def _reaction(self, name: str, law: Math) -> None:
        weights = self._weights.get(name, {})
        directions = {self._network.terms[column].direction for column in weights}
        scaled = directions & self._ids.keys()
        if self._is_exposed(law) or (scaled and len(directions) > 1):
            law = self._sum(weights)
            self._editor.unshadow(name, mathml.names(law))
            self._editor.set_law(name, law)
        elif scaled:
            element = self._editor.model.getReaction(name).getKineticLaw()
            product = mathml.write(("times", ("name", self._ids[scaled.pop()]), mathml.number(1)))
            product.replaceChild(1, element.getMath().deepCopy())
            element.setMath(product)

    def _sum(self, weights: Mapping[int, real.Number | int]) -> Math:
        parts = []
        for column, weight in weights.items():
            term = self._network.terms[column]
            constant = term.rate.constant * weight
            for name, exponent in term.parameters:
                constant = constant * real.power(self._ratios.get(name, 1), exponent)
            factor = [("name", self._ids[term.direction])] if term.direction in self._ids else []
            product = self._written.product(Product(constant, term.rate.powers))
            parts.append(("times", *factor, self._writer.math(product, "")))
        return ("plus", *parts)


def _factor_id(direction: str) -> str:
    words = "".join(c if c.isascii() and c.isalnum() else " " for c in direction).split()
    return "_".join(["factor", *words])
