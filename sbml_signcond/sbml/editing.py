"""Changes to a libsbml model that keep its ids, names and annotations."""

from typing import Any

from sbml_signcond.sbml import mathml
from sbml_signcond.sbml.mathml import Math
from sbml_signcond.sbml.plain import Quantity, Reaction


class Editor:
    """Changes a libsbml model in place, and keeps its ids, names and annotations."""

    def __init__(self, document: Any) -> None:
        if document.getLevel() == 1:
            # Level 1 has neither modifiers nor initial concentrations.
            document.setLevelAndVersion(2, 4, False)
        self.model = document.getModel()

    def set_value(self, quantity: Quantity, value: float, is_amount: bool = False) -> None:
        """Store an amount, or a value in the id's unit in math, for any initial assignment."""
        model, name = self.model, quantity.id
        model.removeInitialAssignment(name)
        reaction, _, local = name.rpartition(".")
        if reaction:
            law = model.getReaction(reaction).getKineticLaw()
            (law.getLocalParameter if law.getLevel() > 2 else law.getParameter)(local).setValue(
                value
            )
        elif quantity.kind == "species":
            species = model.getSpecies(name)
            setter = (
                species.setInitialConcentration
                if quantity.compartment and not is_amount
                else species.setInitialAmount
            )
            setter(value)
        elif quantity.kind == "parameter":
            model.getParameter(name).setValue(value)
        elif quantity.kind == "stoichiometry":
            model.getSpeciesReference(name).setStoichiometry(value)
        elif model.getCompartment(name).getSpatialDimensionsAsDouble() != 0 or model.getLevel() > 2:
            model.getCompartment(name).setSize(value)

    def hold(self, name: str) -> None:
        """Keep an id at its initial value."""
        self.model.removeRuleByVariable(name)
        self.make_boundary(name)

    def make_boundary(self, name: str) -> None:
        if (species := self.model.getSpecies(name)) is not None:
            species.setBoundaryCondition(True)

    def add_parameter(self, name: str, value: float) -> str:
        """The id that the parameter got, which no element had."""
        while self.model.getElementBySId(name) is not None or self._is_local(name):
            name += "_"
        parameter = self.model.createParameter()
        parameter.setId(name)
        parameter.setConstant(True)
        parameter.setValue(value)
        return name

    def _is_local(self, name: str) -> bool:
        laws = (reaction.getKineticLaw() for reaction in self.model.getListOfReactions())
        return any(law is not None and law.getParameter(name) is not None for law in laws)

    def add_species(self, quantity: Quantity) -> None:
        species = self.model.createSpecies()
        species.setId(quantity.id)
        species.setCompartment(quantity.home)
        species.setHasOnlySubstanceUnits(quantity.compartment is None)
        species.setBoundaryCondition(False)
        species.setConstant(False)
        species.setInitialAmount(0.0)
        if quantity.conversion:
            species.setConversionFactor(quantity.conversion)

    def put_reaction(self, reaction: Reaction, old: Reaction | None) -> None:
        """Add a reaction, or give an existing one other participants and another law."""
        element = self.model.getReaction(reaction.id)
        if element is None:
            element = self.model.createReaction()
            element.setId(reaction.id)
            element.setReversible(reaction.reversible)
            element.setFast(False)
        if old is None or (old.reactants, old.products) != (reaction.reactants, reaction.products):
            _put_side(element.getListOfReactants(), element.createReactant, reaction.reactants)
            _put_side(element.getListOfProducts(), element.createProduct, reaction.products)
            element.getListOfModifiers().clear()
        element.unsetKineticLaw()
        element.createKineticLaw()
        self.set_law(reaction.id, reaction.law or mathml.number(0))

    def set_law(self, name: str, law: Math) -> None:
        """SBML wants each species of a law among the reaction's participants."""
        reaction = self.model.getReaction(name)
        reaction.getKineticLaw().setMath(mathml.write(law))
        lists = (
            reaction.getListOfReactants(),
            reaction.getListOfProducts(),
            reaction.getListOfModifiers(),
        )
        listed = {reference.getSpecies() for references in lists for reference in references}
        for species in sorted(mathml.names(law) - listed):
            if self.model.getSpecies(species) is not None:
                reaction.createModifier().setSpecies(species)

    def unshadow(self, reaction: str, names: set[str]) -> None:
        """Remove the local parameters that would hide these global ids."""
        law = self.model.getReaction(reaction).getKineticLaw()
        for name in names:
            (law.removeLocalParameter if law.getLevel() > 2 else law.removeParameter)(name)


def _put_side(references: Any, create: Any, side: tuple[tuple[str, Math | None], ...]) -> None:
    references.clear()
    for species, count in side:
        reference = create()
        reference.setSpecies(species)
        reference.setConstant(True)
        if count is not None and count[0] == "num":
            reference.setStoichiometry(float(count[1]))
        elif count is not None and reference.getLevel() > 2:
            reference.setId(count[1])
        elif count is not None:
            reference.createStoichiometryMath().setMath(mathml.write(count))
