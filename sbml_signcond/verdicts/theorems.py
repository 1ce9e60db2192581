"""The deficiency theorems as checklists of hypotheses. None of them needs a search."""

from typing import ClassVar, Self

from sbml_signcond.network import Network
from sbml_signcond.network.text import listing
from sbml_signcond.verdicts.checklist import Hypothesis, Theorem, hypothesis
from sbml_signcond.verdicts.entry import Fact, Holds, Origin, Shape

PAPER = "Aichmayr, Müller and Regensburger"
_CONDITIONS = {
    "closure": "the closure condition holds",
    "uniqueness": "the uniqueness condition holds",
    "face": "the face condition holds",
    "nondegeneracy": "the pair of subspaces is nondegenerate",
}


def _mass_action(network: Network) -> Hypothesis:
    text, complexes = "the kinetics are mass action", network.structure.complexes
    if network.graph_obstacle:
        return hypothesis(text, False, network.graph_obstacle)
    if len(set(complexes)) < len(complexes):
        return hypothesis(text, False, "two vertices carry the same complex")
    others = [term.reaction for term in network.terms if term.rate.powers != term.source]
    return hypothesis(text, not others, f"the rate is not mass action in {listing(others, 4)}")


def _generalized(network: Network) -> Hypothesis:
    obstacle = network.kinetic_obstacle()
    text = "the rates are power laws, with one kinetic order for each source complex"
    return hypothesis(text, obstacle is None, obstacle)


def _weakly_reversible(network: Network) -> Hypothesis:
    edges = network.structure.irreversible_edges
    detail = " -> ".join(map(network.vertex_text, edges[0])) + " is on no cycle" if edges else None
    return hypothesis("the network is weakly reversible", not edges, detail)


def _deficiency_is_zero(network: Network) -> Hypothesis:
    size = network.deficiency
    return hypothesis("the deficiency is zero", size == 0, f"the deficiency is {size}")


def _existence(network: Network) -> list[Hypothesis]:
    size = network.kinetic_deficiency
    detail = "it is not defined" if size is None else f"the kinetic deficiency is {size}"
    kinetic = hypothesis(
        "the kinetic deficiency is zero", None if size is None else not size, detail
    )
    return [
        _generalized(network),
        _weakly_reversible(network),
        _deficiency_is_zero(network),
        kinetic,
    ]


def _signs(network: Network, holds: Holds, *names: str) -> list[Hypothesis]:
    unknown = "it is not defined" if network.kinetic_deficiency is None else "it was not decided"
    return [
        hypothesis(
            _CONDITIONS[name],
            holds.get(name),
            unknown if holds.get(name) is None else f"the {name} condition fails",
        )
        for name in names
    ]


def _stability(network: Network) -> str:
    """Delays and constraints leave the steady states where they are, but not their stability."""
    system = network.system
    if system.has_delays or any(v.algebraic for v in system.variables):
        return ""
    return " It is locally asymptotically stable within its class."


class DeficiencyZero(Theorem, frozen=True):
    """The deficiency-zero theorem."""

    @classmethod
    def derive(cls, network: Network, holds: Holds) -> Self:
        """Check the hypotheses: mass action, weak reversibility and deficiency zero.

        Then each class has exactly one positive steady state, for all rate constants.

        Parameters
        ----------
        network
            The network whose hypotheses are checked.
        holds
            The outcomes of the earlier tests, by name. This theorem needs none.

        References
        ----------
        Horn and Jackson (1972), "General mass action kinetics"; Horn (1972), "Necessary and
        sufficient conditions for complex balancing in chemical kinetics"; Feinberg (1972),
        "Complex balancing in general kinetic systems". Arch. Rational Mech. Anal. 47 and 49.

        Examples
        --------
        >>> from sbml_signcond import read_antimony
        >>> network = read_antimony("A -> B; k*A; B -> A; l*B; k = 1; l = 2")
        >>> DeficiencyZero.derive(network, {}).holds
        True
        """
        return cls.of(
            "Deficiency-zero theorem",
            "Horn, Jackson and Feinberg (1972)",
            "Each class has exactly one positive steady state, for all rate constants."
            + _stability(network),
            [_mass_action(network), _weakly_reversible(network), _deficiency_is_zero(network)],
        )

    def proves(self, shape: Shape) -> tuple[Fact, ...]:
        return ("exactly_one",)


class DeficiencyOne(Theorem, frozen=True):
    """The deficiency-one theorem."""

    @classmethod
    def derive(cls, network: Network, holds: Holds) -> Self:
        """Check the hypotheses on the linkage classes of a mass-action network.

        Each has deficiency at most one and one terminal strong component, and their deficiencies
        add up to the network's. Then each class has at most one positive steady state, and exactly
        one if the network is weakly reversible.

        Parameters
        ----------
        network
            The network whose hypotheses are checked.
        holds
            The outcomes of the earlier tests, by name. This theorem needs none.

        References
        ----------
        Feinberg (1987), "Chemical reaction network structure and the stability of complex
        isothermal reactors I", Chem. Eng. Sci. 42.

        Examples
        --------
        >>> from sbml_signcond import read_antimony
        >>> network = read_antimony("A -> 2 A; k*A; 2 A -> A; l*A^2; k = 1; l = 2")
        >>> DeficiencyOne.derive(network, {}).holds
        True
        """
        structure = network.structure
        sizes = [structure.class_deficiency(vertices) for vertices in structure.linkage_classes]
        terminal = len(structure.terminal_components)
        count = "exactly" if network.weakly_reversible else "at most"
        return cls.of(
            "Deficiency-one theorem",
            "Feinberg (1987)",
            f"Each class has {count} one positive steady state, for all rate constants.",
            [
                _mass_action(network),
                hypothesis(
                    "each linkage class has deficiency at most one",
                    max(sizes) <= 1,
                    f"a linkage class has deficiency {max(sizes)}",
                ),
                hypothesis(
                    "these deficiencies add up to the network's",
                    sum(sizes) == network.deficiency,
                    f"the deficiencies of the linkage classes add up to {sum(sizes)}, "
                    f"not {network.deficiency}",
                ),
                hypothesis(
                    "each linkage class has one terminal strong component",
                    terminal == len(sizes),
                    "a linkage class has several terminal strong components",
                ),
            ],
        )

    def proves(self, shape: Shape) -> tuple[Fact, ...]:
        return ("at_most_one", "exactly_one") if shape.weakly_reversible else ("at_most_one",)


class RobustCbe(Theorem, frozen=True):
    """One complex-balanced equilibrium, also after small changes of the kinetic orders."""

    origin: ClassVar[Origin] = "paper"

    @classmethod
    def derive(cls, network: Network, holds: Holds) -> Self:
        """Check for power laws, weak reversibility, both deficiencies zero, and closure.

        Then each class has exactly one complex-balanced equilibrium, for all rate constants and
        all small changes of the kinetic orders.

        Parameters
        ----------
        network
            The network whose hypotheses are checked.
        holds
            The outcomes of the earlier tests, by name. The sign conditions are read from it.

        References
        ----------
        Müller, Hofbauer and Regensburger (2019), "On the bijectivity of families of
        exponential/generalized polynomial maps", SIAM J. Appl. Algebra Geom. 3, Theorem 46.

        Examples
        --------
        >>> from sbml_signcond import read_antimony
        >>> network = read_antimony("A -> B; k*A^2; B -> A; l*B; k = 1; l = 2")
        >>> RobustCbe.derive(network, {"closure": True}).holds
        True
        """
        return cls.of(
            "Robust unique existence of complex-balanced equilibria",
            f"Müller, Hofbauer and Regensburger (2019), Theorem 46, as stated by {PAPER}",
            "Each class has exactly one complex-balanced equilibrium, for all rate constants and "
            "all small changes of the kinetic orders.",
            [*_existence(network), *_signs(network, holds, "closure")],
        )

    def proves(self, shape: Shape) -> tuple[Fact, ...]:
        return ("exactly_one",)


class ExactlyOneCbe(Theorem, frozen=True):
    """Exactly one complex-balanced equilibrium in each class."""

    origin: ClassVar[Origin] = "paper"

    @classmethod
    def derive(cls, network: Network, holds: Holds) -> Self:
        """Check the hypotheses of `RobustCbe`, with the other three sign conditions for closure.

        Then each class has exactly one complex-balanced equilibrium, for all rate constants.

        Parameters
        ----------
        network
            The network whose hypotheses are checked.
        holds
            The outcomes of the earlier tests, by name. The sign conditions are read from it.

        References
        ----------
        Müller, Hofbauer and Regensburger (2019), "On the bijectivity of families of
        exponential/generalized polynomial maps", SIAM J. Appl. Algebra Geom. 3, Theorem 45.

        Examples
        --------
        >>> from sbml_signcond import read_antimony
        >>> network = read_antimony("A -> B; k*A^2; B -> A; l*B; k = 1; l = 2")
        >>> ExactlyOneCbe.derive(network, {"uniqueness": True, "face": False}).holds
        False
        """
        return cls.of(
            "Unique existence of complex-balanced equilibria",
            f"Müller, Hofbauer and Regensburger (2019), Theorem 45, as stated by {PAPER}",
            "Each class has exactly one complex-balanced equilibrium, for all rate constants.",
            [*_existence(network), *_signs(network, holds, "uniqueness", "face", "nondegeneracy")],
        )

    def proves(self, shape: Shape) -> tuple[Fact, ...]:
        return ("exactly_one",)


class AtMostOneCbe(Theorem, frozen=True):
    """At most one complex-balanced equilibrium in each class."""

    origin: ClassVar[Origin] = "paper"

    @classmethod
    def derive(cls, network: Network, holds: Holds) -> Self:
        """Check the hypotheses: power laws, and the uniqueness condition.

        Then no class has two complex-balanced equilibria. A network that is not weakly reversible
        has none, and needs no sign condition.

        Parameters
        ----------
        network
            The network whose hypotheses are checked.
        holds
            The outcomes of the earlier tests, by name. The sign conditions are read from it.

        References
        ----------
        Müller and Regensburger (2012), "Generalized mass action systems: complex balancing
        equilibria and sign vectors of the stoichiometric and kinetic-order subspaces",
        SIAM J. Appl. Math. 72, Proposition 3.1.

        Examples
        --------
        >>> from sbml_signcond import read_antimony
        >>> network = read_antimony("A -> B; k*A^2; B -> A; l*B; k = 1; l = 2")
        >>> AtMostOneCbe.derive(network, {"uniqueness": True}).holds
        True
        """
        conclusion = "No class has two complex-balanced equilibria, for any rate constants."
        hypotheses = _signs(network, holds, "uniqueness")
        if not network.weakly_reversible:
            conclusion = "There is no complex-balanced equilibrium, so there are never two."
            hypotheses = [hypothesis("the network is not weakly reversible", True)]
        return cls.of(
            "At most one complex-balanced equilibrium",
            f"Müller and Regensburger (2012), Proposition 3.1, as stated by {PAPER}",
            conclusion,
            [_generalized(network), *hypotheses],
        )

    def proves(self, shape: Shape) -> tuple[Fact, ...]:
        # At deficiency zero, all steady states are complex-balanced.
        return ("at_most_one",) if shape.deficiency == 0 else ()
