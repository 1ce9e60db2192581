"""Write the SBML files in models/ from their Antimony text.

Run: python scripts/make_models.py [FOLDER]
"""

import sys
from pathlib import Path

import antimony

RUNNING = """
    binding: A + B -> C; k12 * A^a * B^b
    unbinding: C -> A + B; k21 * C
    conversion: C -> D; k23 * C
    release: D -> A + B; k31 * A^c * D
    storage: A -> E; k45 * A - k54 * E
    A = 1; B = 1; C = 1; D = 1; E = 1
    k12 = 1; k21 = 1; k23 = 1; k31 = 1; k45 = 1; k54 = 1
"""

# The three complexes span the kernel of the paper's W, and their orders that of its W~.
EXAMPLE_20 = """
    first: -> X1 + X2; k1 - r1 * X1 * X2 * X5^2
    second: -> X3 + X4 + 2 X5; k2 - r2 * X3 * X4
    third: -> X1 + X6; k3 - r3 * X5^a * X6
    X1 = 1; X2 = 1; X3 = 1; X4 = 1; X5 = 1; X6 = 1
    k1 = 1; r1 = 1; k2 = 1; r2 = 1; k3 = 1; r3 = 1
"""

MODELS = {
    "running_example": ("Running example, robust", RUNNING + "a = 2; b = 1; c = 1"),
    "running_example_failing": ("Running example, a < c", RUNNING + "a = 1; b = 1; c = 2"),
    "example20_half": ("Example 20, a = 1/2", EXAMPLE_20 + "a = 0.5"),
    "example20_two": ("Example 20, a = 2", EXAMPLE_20 + "a = 2"),
    "double_phosphorylation": (
        "Double phosphorylation cycle",
        """
        kinase1: S -> Sp; V1 * S / (K + S + Sp)
        kinase2: Sp -> Spp; V2 * Sp / (K + S + Sp)
        phosphatase1: Spp -> Sp; V3 * Spp / (K + Spp + Sp)
        phosphatase2: Sp -> S; V4 * Sp / (K + Spp + Sp)
        S = 10; Sp = 0; Spp = 0; K = 1; V1 = 1; V2 = 1; V3 = 1; V4 = 1
        """,
    ),
    "futile_cycle": (
        "Single phosphorylation cycle with explicit enzymes",
        """
        bind_kinase: S + E -> ES; a1 * S * E - d1 * ES
        phosphorylate: ES => P + E; c1 * ES
        bind_phosphatase: P + F -> FP; a2 * P * F - d2 * FP
        dephosphorylate: FP => S + F; c2 * FP
        S = 10; P = 0; E = 1; F = 1; ES = 0; FP = 0
        a1 = 1; d1 = 1; c1 = 1; a2 = 1; d2 = 1; c2 = 1
        """,
    ),
    "schloegl": (
        "Schloegl's autocatalytic reaction",
        """
        autocatalysis: 2 X -> 3 X; k1 * X^2 - k2 * X^3
        exchange: -> X; k3 - k4 * X
        X = 1; k1 = 1; k2 = 1; k3 = 1; k4 = 1
        """,
    ),
    "edelstein": (
        "Edelstein's network",
        """
        growth: A -> 2 A; k1 * A - k2 * A^2
        binding: A + B -> C; k3 * A * B - k4 * C
        breakdown: C -> B; k5 * C - k6 * B
        A = 1; B = 1; C = 1; k1 = 1; k2 = 1; k3 = 1; k4 = 1; k5 = 1; k6 = 1
        """,
    ),
    "toggle_switch": (
        "Two genes that repress each other",
        """
        make_U: => U; a1 / (1 + V^2)
        make_V: => V; a2 / (1 + U^2)
        lose_U: U => ; d1 * U
        lose_V: V => ; d2 * V
        U = 1; V = 1; a1 = 1; a2 = 1; d1 = 1; d2 = 1
        """,
    ),
    "goodwin": (
        "Goodwin's negative feedback loop",
        """
        transcription: => M; v / (1 + (R / K)^n)
        translation: => P; k1 * M
        activation: => R; k2 * P
        lose_M: M => ; d1 * M
        lose_P: P => ; d2 * P
        lose_R: R => ; d3 * R
        M = 1; P = 1; R = 1; v = 1; K = 1; n = 10
        k1 = 1; k2 = 1; d1 = 0.1; d2 = 0.1; d3 = 0.1
        """,
    ),
    "oscillator": (
        "An activator that uses up its substrate",
        """
        supply: => S; v
        conversion: S => A; k0 * S
        autocatalysis: S + 2 A => 3 A; k1 * S * A^2
        removal: A => ; d * A
        S = 1; A = 1; v = 0.6; k0 = 0.05; k1 = 1; d = 1
        """,
    ),
    "adaptation": (
        "A signal that raises both a response and its inhibitor",
        """
        make_R: => R; k1 * signal
        lose_R: R => ; k2 * X * R
        make_X: => X; k3 * signal
        lose_X: X => ; k4 * X
        R = 1; X = 1; signal = 1; k1 = 2; k2 = 2; k3 = 1; k4 = 1
        """,
    ),
    "enzyme": (
        "An irreversible enzyme in a closed vessel",
        """
        binding: S + E -> ES; k_on * S * E - k_off * ES
        catalysis: ES => P + E; k_cat * ES
        S = 10; E = 1; ES = 0; P = 0; k_on = 1; k_off = 1; k_cat = 1
        """,
    ),
    "sis_epidemic": (
        "An infection that gives no immunity",
        """
        infection: S + I => 2 I; beta * S * I
        recovery: I => S; nu * I
        S = 99; I = 1; beta = 0.01; nu = 0.5
        """,
    ),
    "linear_rate_rules": (
        "Two linear rate rules with four constants",
        """
        x' = k1 * y - k2 * x
        y' = k3 * x - k4 * y
        x = 1; y = 1; k1 = 1; k2 = 2; k3 = 3; k4 = 4
        """,
    ),
    "proofreading": (
        "Kinetic proofreading, drawn without kinetic laws",
        """
        binding: R + L -> C0;
        first_step: C0 => C1;
        second_step: C1 => C2;
        first_loss: C1 => R + L;
        second_loss: C2 => R + L;
        R = 1; L = 1; C0 = 0; C1 = 0; C2 = 0
        """,
    ),
    "pulsed_input": (
        "A gene under an input that fades",
        """
        production: => X; k * exp(-time / tau)
        decay: X => ; d * X
        X = 0; k = 1; tau = 10; d = 0.1
        """,
    ),
    "partial_laws": (
        "A cycle that still lacks one of its laws",
        """
        activation: A => B; k * A
        return_: B => A;
        A = 1; B = 0; k = 1
        """,
    ),
}


def sbml(name, title, text):
    antimony.clearPreviousLoads()
    antimony.setWriteSBMLTimestamp(False)
    if antimony.loadAntimonyString(f'model *{name}\n{text}\nend\n{name} is "{title}"') < 0:
        raise SystemExit(f"{name}: {antimony.getLastError()}")
    return antimony.getSBMLString(name)


def main(folder):
    for name, (title, text) in MODELS.items():
        (folder / f"{name}.xml").write_text(sbml(name, title, text), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).resolve().parent.parent / "models")
