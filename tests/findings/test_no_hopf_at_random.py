"""Attacks both claims on random small models, by eigenvalues of the laws as they are written.

A state and balanced rates are drawn first. Each law has a rate constant of its own, which then
makes that state steady. Slopes come from complex steps, so nothing of the normal form is used.
"""

import cmath
from collections import Counter
from itertools import pairwise

import numpy as np
from scipy.linalg import orth
from scipy.optimize import linprog

from sbml_signcond import read_antimony
from sbml_signcond.base.options import Options
from sbml_signcond.findings.no_hopf.search import prove_stability, rule_out
from sbml_signcond.results.record import blank
from sbml_signcond.verdicts.decision import Decision

MODELS, NAMES = 50, "ABCD"
EFFECTS = [
    "{x}",
    "{x}^2",
    "{x}/({K} + {x})",
    "{x}^3/({K}^3 + {x}^3)",
    "1/(1 + ({x}/{K})^2)",
    "1/(1 + ({x}/{K})^12)",
    "{x}/({K} + {x} + {y})",
    "{x}/({K} + {x}^2)",
    "exp(-{x}/{K})",
    "tanh({x}/{K})",
    "ln(1 + {K}*{x})",
    "({x} - {K} + sqrt(({x} - {K})^2 + 4*{y}))",
    "({x} + {y} + {K} - sqrt(({x} + {y} + {K})^2 - 4*{x}*{y}))",
    "(2 + sin({K}*{x}))",
    "min({x}, {K})",
    "max({x}, {K}*{y})",
    "(20 - {x})/({K} + 20 - {x})",
]
FUNCTIONS = {name: getattr(cmath, name) for name in ("exp", "tanh", "sin", "sqrt")} | {
    "ln": cmath.log,
    "min": lambda *values: min(values, key=lambda z: z.real),
    "max": lambda *values: max(values, key=lambda z: z.real),
}


class RandomModel:
    """A chain of conversions or productions, closed by effects of any kind, in several volumes."""

    def __init__(self, random):
        self.names = names = NAMES[: random.integers(2, 5)]
        self.random, self.constants = random, 0
        closing = random.choice(["{}", "1/(1 + {})", "1/(1 + {})"]).format(self.effect(names[-1]))
        # A ring of conversions conserves its total.
        is_ring = random.random() < 0.2
        self.reactions = [] if is_ring else [("", names[0], closing)]
        for first, second in pairwise(names):
            is_conversion = is_ring or random.random() < 0.4
            self.reactions.append((first if is_conversion else "", second, self.effect(first, 0.2)))
            if not is_conversion:
                self.reactions.append((first, "", self.effect(first, 0.2)))
        self.reactions.append((names[-1], names[0] if is_ring else "", self.effect(names[-1], 0.2)))
        if random.random() < 0.35:
            left, right, read = random.choice(list(names), 3)
            law = f"{left}*{self.effect(read)}"
            self.reactions.append((left if left != right else "", right, law))
        changes = [[(x == b) - (x == a) for a, b, _ in self.reactions] for x in names]
        self.changes = np.array(changes, dtype=float)

    def effect(self, name, chance=1.0):
        self.constants += 1
        form = self.random.choice(EFFECTS) if self.random.random() < chance else "{x}"
        return form.format(x=name, y=self.random.choice(list(self.names)), K=f"K{self.constants}")

    def text(self):
        lines = [
            f"compartment v{x} = {i + 1}; species {x} in v{x} = 1" for i, x in enumerate(self.names)
        ]
        for j, (left, right, law) in enumerate(self.reactions):
            lines.append(f"R{j}: {left} -> {right}; k{j}*{law}; k{j} = 1")
        return "\n".join(lines + [f"K{i + 1} = {i + 2}" for i in range(self.constants)])

    def spectra(self, free, count):
        """Eigenvalues within the class, at steady states for random values of the `free` ids."""
        random, size = self.random, len(self.reactions)
        laws = compile(", ".join(law for *_, law in self.reactions).replace("^", "**"), "", "eval")
        ends = [
            linprog(random.random(size), A_eq=self.changes, b_eq=0 * self.changes[:, 0], bounds=b).x
            for b in ([(float(i == j), None) for i in range(size)] for j in range(size))
        ]
        basis, volumes = orth(self.changes), np.arange(1, len(self.names) + 1)
        for _ in range(count):
            values = {
                f"K{i}": 10 ** random.uniform(-1, 1) if f"K{i}" in free else i + 1
                for i in range(1, self.constants + 1)
            }
            state = 19.9 * 10 ** random.uniform(-2, 0, len(self.names))
            slopes = []
            for step in np.eye(len(state)) * 1e-30j:
                point = dict(zip(self.names, state + step, strict=True))
                slopes.append(np.log(eval(laws, FUNCTIONS | values | point)).imag / 1e-30)
            flux = 10 ** random.uniform(-1, 1, size) @ ends
            jacobian = self.changes @ (flux[:, None] * np.transpose(slopes) / volumes)
            yield np.linalg.eigvals(basis.T @ jacobian @ basis)


def grows_by_a_pair(eigenvalues):
    """Just beyond a Hopf point, the only eigenvalues on the right are one complex pair."""
    growing = eigenvalues[eigenvalues.real > 1e-9 * abs(eigenvalues)]
    return len(growing) == 2 and abs(growing[0].imag) > growing[0].real


def test_no_claim_is_contradicted_by_eigenvalues():
    seen = Counter()
    for seed in range(MODELS):
        model = RandomModel(np.random.default_rng(seed))
        network = read_antimony(model.text())
        record = blank("random", None, None, Options())
        record.conclude(network, Decision(network).rule_out())
        if not record.may_be_steady:
            continue
        found = rule_out(record, network)
        stability = prove_stability(record, network) if found.shown else None
        scope = stability.scope if stability else found.scope or network.scope
        spectra = list(model.spectra(scope.free, 100))
        oscillates = any(map(grows_by_a_pair, spectra))
        assert not (found.shown and oscillates), model.text()
        if stability:
            assert all(z.real.max() < 1e-9 * abs(z).max() for z in spectra), model.text()
        seen.update(impossible=found.shown, stable=bool(stability), oscillates=oscillates)
    # The attack must meet both claims, and be able to find what would refute them.
    assert seen["impossible"] >= 15
    assert seen["stable"] >= 5
    assert seen["oscillates"] >= 3
