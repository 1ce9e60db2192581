"""Verdicts on random networks against the paper, against themselves, and against counted roots."""

import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from sbml_signcond import analyze, build_network, read_antimony, verify
from sbml_signcond.conditions import uniqueness
from sbml_signcond.signs.cones import Cone
from sbml_signcond.verdicts.balances.search.level import LevelTest

NAMES = "ABCD"


def complexes(values):
    return st.fixed_dictionaries({name: st.sampled_from(values) for name in NAMES})


@st.composite
def cycles(draw):
    """Weakly reversible networks: one cycle, with perhaps a chord, for each linkage class."""
    label = st.tuples(complexes([0, 0, 1, 2]), complexes([0, 0, 1, 1, 2, -1, Fraction(1, 2)]))
    vertices, links = {}, []
    for size in draw(st.sampled_from([[2], [3], [4], [2, 2], [2, 3]])):
        keys = list(range(len(vertices), len(vertices) + size))
        vertices |= {key: draw(label) for key in keys}
        links += zip(keys, keys[1:] + keys[:1], strict=True)
        links += [(keys[0], keys[-1])] * draw(st.booleans())
    assume(len({str(plain) for plain, _ in vertices.values()}) == len(vertices))
    return build_network(vertices, links)


@settings(max_examples=200)
@given(cycles())
def test_at_deficiency_zero_the_level_test_is_the_uniqueness_condition(network):
    assume(network.deficiency == 0)
    level = LevelTest(network, Cone(network.rows, len(network.terms)))
    level.run(10**8)
    assert level.refuted == uniqueness(network.S, network.S_tilde).holds


def random_reactions(generator, size):
    """Reactions as (reactants, products, orders, saturations), each a list by species."""

    def vector(values):
        return [generator.choice(values) for _ in range(size)]

    reactions = []
    while len(reactions) < size + 2:
        left, right = vector([0, 0, 1, 1, 2]), vector([0, 0, 1, 1, 2])
        for a, b in [(left, right), (right, left)][: (left != right) * generator.choice([1, 2])]:
            orders = a if generator.random() < 0.7 else vector([0, 1, 2])
            reactions.append((a, b, orders, vector([0, 0, 0, 0, 1, 3])))
    return reactions


def as_antimony(reactions, names, units=(1, 1, 1), volumes=(1, 1, 1)):
    """The value of each species is multiplied by its unit, and divided by its volume."""
    species = list(zip(names, units, volumes, strict=False))
    levels = [f"({name}*{volume}/{unit})" for name, unit, volume in species]
    lines = [f"compartment c{n} = {v}; species {n} in c{n} = {u}/{v}" for n, u, v in species]
    for number, (left, right, orders, saturations) in enumerate(reactions):
        sides = (
            " + ".join(f"{c * u} {n}" for c, (n, u, _) in zip(side, species, strict=True) if c)
            for side in (left, right)
        )
        law = "".join(f"*{x}^{e}" for x, e in zip(levels, orders, strict=True))
        law += "".join(f"/({K} + {x})" for x, K in zip(levels, saturations, strict=True) if K)
        lines.append(f"{' => '.join(sides)}; k{number}{law}; k{number} = 1")
    return "\n".join(lines)


@pytest.mark.parametrize("seed", range(40))
def test_names_order_and_units_change_no_verdict(seed):
    generator = random.Random(seed)
    reactions = random_reactions(generator, 3)
    expected = analyze(read_antimony(as_antimony(reactions, "ABC"))).verdict
    order = generator.sample(range(3), 3)
    shuffled = [[[part[i] for i in order] for part in reaction] for reaction in reactions]
    generator.shuffle(shuffled)
    units, volumes = generator.choices([1, 8, 1000], k=3), generator.choices([1, 0.5, 1e-3], k=3)
    text = as_antimony(shuffled, ["zz", "y2", "q_"], units, volumes)
    assert analyze(read_antimony(text)).verdict == expected


def count_roots(reactions, constants, point):
    """The positive steady states in the class of a point, exactly; None if not finitely many."""
    x, y = symbols = sympy.symbols("x y")
    changes = sympy.Matrix([np.subtract(b, a).tolist() for a, b, _, _ in reactions]).T
    rates = [
        k * sympy.prod(s**e / (K + s if K else 1) for s, e, K in zip(symbols, *rest, strict=True))
        for k, (_, _, *rest) in zip(constants, reactions, strict=True)
    ]
    equations = list(sympy.Matrix(changes.rowspace()) * sympy.Matrix(rates))
    equations += [law.dot([x - point[0], y - point[1]]) for law in changes.T.nullspace()]
    first, second = (
        sympy.Poly(sympy.cancel(e).as_numer_denom()[0], x, y).terms_gcd()[1] for e in equations
    )
    if first.gcd(second).total_degree() or first.is_zero or second.is_zero:
        return None
    sides = [
        sympy.Poly(sympy.resultant(first.as_expr(), second.as_expr(), a), b)
        for a, b in ((y, x), (x, y))
    ]
    xs, ys = ([r.evalf(60) for r in set(side.real_roots()) if r > 0] for side in sides)
    return sum(
        all(abs(p.as_expr().subs({x: a, y: b})) < 1e-35 * p.max_norm() for p in (first, second))
        for a in xs
        for b in ys
    )


def test_counted_roots_never_contradict_a_verdict():
    allowed = {"none": {0}, "degenerate": {0}, "exactly_one": {1}, "at_most_one": {0, 1}}
    seen = Counter()
    for seed in range(70):
        generator = random.Random(seed)
        reactions = random_reactions(generator, 2)
        network = read_antimony(as_antimony(reactions, "AB"))
        if len(network.species) < 2:
            continue
        result = analyze(network)
        assert verify(result).ok
        seen[result.verdict] += 1
        if (
            result.verdict == "multiple"
            and (witness := result.evidence["witness"])["radius"] != "0"
        ):
            values = [witness["parameters"].get(f"k{j}", "1") for j in range(len(reactions))]
            point = [sympy.Rational(value) for value in witness["states"][0]["values"].values()]
            assert count_roots(reactions, map(sympy.Rational, values), point) >= 2, seed
        for _ in range(3 * (result.verdict in allowed)):
            a, b, *constants = (
                sympy.Rational(generator.randint(1, 999), 10 ** generator.randint(1, 4))
                for _ in range(len(reactions) + 2)
            )
            assert count_roots(reactions, constants, (a, b)) in allowed[result.verdict], seed
    assert min(seen[verdict] for verdict in ("none", "exactly_one", "at_most_one", "multiple")) >= 3
