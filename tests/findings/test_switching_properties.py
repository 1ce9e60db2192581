"""Attacks `impossible` on random small models, with a search that shares no code with the proof."""

from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import orth

from sbml_signcond import read_antimony
from sbml_signcond.findings.switching.ruling_out import rule_out_switch

_DRAWS, _STARTS = 24, 8
# A reaction has what is used, what is made, and the variable by which its rate saturates, if any.
_A, _B, _AB, _NONE = (1, 0, 0), (0, 1, 0), (1, 1, 0), (0, 0, 0)
_2A, _2B = (2, 0, 0), (0, 2, 0)
SWITCHES = [
    [((2, 1, 0), (3, 0, 0), None), (_A, _B, None)],
    [(_AB, _2A, 1), (_AB, _2B, 0)],
    [(_A, _2A, None), (_B, _2B, None), (_2A, _A, None), (_2B, _B, None), (_AB, _NONE, None)],
    [(_2A, (3, 0, 0), None), ((3, 0, 0), _2A, None), (_A, _NONE, None)],
]
SIDES = [(a, b, c) for a in range(3) for b in range(3) for c in range(2) if a + b + c < 3]


def near_switch(random):
    """A switch with reactions dropped, changed or added. Most random models are far from one."""
    saturations = [None, None, 0, 1]
    reactions = [
        (left, right, random.choice(saturations) if random.random() < 0.3 else saturating)
        for left, right, saturating in random.choice(SWITCHES)
        if random.random() < 0.85
    ]
    for _ in range(random.randint(0 if reactions else 1, 2)):
        reactions.append((*random.sample(SIDES, 2), random.choice(saturations)))
    return reactions


def text_of(reactions):
    lines = ["A = 1; B = 1; C = 1"]
    for j, (left, right, saturating) in enumerate(reactions):
        sides = (
            " + ".join(f"{n} {x}" for n, x in zip(s, "ABC", strict=True) if n)
            for s in (left, right)
        )
        rate = "*".join([f"k{j}", *(f"{x}^{n}" for n, x in zip(left, "ABC", strict=True) if n)])
        below = "" if saturating is None else f"/(K{j} + {'AB'[saturating]}); K{j} = {j + 1}"
        lines.append(f"{' => '.join(sides)}; {rate}{below}; k{j} = 1")
    return "\n".join(lines)


def has_stable_pair(reactions, held=()):
    """Implicit Euler steps from starts of one class, which reach the boundary too."""
    random = np.random.default_rng(0)
    orders = np.array([left for left, _, _ in reactions])
    change = np.array([right for _, right, _ in reactions]) - orders
    basis = orth(change.T.astype(float))
    k, K = np.exp(random.normal(0, 1.5, (2, _DRAWS, 1, len(reactions))))
    K[..., [j for j in range(len(reactions)) if f"K{j}" in held]] = [
        int(n[1:]) + 1 for n in sorted(held)
    ]
    saturation = np.array([np.eye(3)[i] if i is not None else np.zeros(3) for *_, i in reactions])

    def velocity(x):
        rates = k * (x[..., None, :] ** orders).prod(axis=-1) / (K + x @ saturation.T)
        return rates @ change @ basis

    def jacobian(x):
        return np.stack([velocity(x + 1e-20j * b).imag * 1e20 for b in basis.T], axis=-1)

    centre = np.exp(random.normal(0.5, 1, (_DRAWS, 1, 3)))
    away = random.normal(size=(_DRAWS, _STARTS, basis.shape[1])) @ basis.T
    x = centre + away * np.minimum(
        5, 0.98 / (-away / centre).max(axis=-1, keepdims=True).clip(1e-9)
    )
    for time in np.geomspace(0.01, 1e4, 60):
        slopes = jacobian(x)
        growth = np.linalg.eigvals(slopes).real.max(axis=-1)[..., None, None]
        matrix = np.maximum(1 / time, 2 * growth) * np.eye(basis.shape[1]) - slopes
        step = (np.linalg.pinv(matrix) @ velocity(x)[..., None])[..., 0] @ basis.T
        # No step loses more than most of a variable, or runs off.
        excess = np.maximum(-step / (0.99 * x + 1e-13), step / (1 + x)).max(axis=-1, keepdims=True)
        x = (x + step / np.maximum(1, excess)).clip(0, 1e4)
    is_stable = np.linalg.eigvals(jacobian(x)).real.max(axis=-1) < -1e-3
    is_stable &= (abs(velocity(x)).max(axis=-1) < 1e-10) & (x.max(axis=-1) < 1e3)
    is_stable &= abs((x - centre) - (x - centre) @ basis @ basis.T).max(axis=-1) < 1e-8
    apart = abs(x[:, :, None] - x[:, None]).max(axis=-1) > 1e-3
    return bool((apart & is_stable[:, :, None] & is_stable[:, None]).any())


@pytest.mark.parametrize("reactions", SWITCHES)
def test_the_attack_finds_switches_on_the_boundary(reactions):
    assert has_stable_pair(reactions)
    assert isinstance(rule_out_switch(read_antimony(text_of(reactions))), str)


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.integers(0, 2**32).map(Random).map(near_switch))
def test_what_is_ruled_out_has_no_stable_pair(reactions):
    proof = rule_out_switch(network := read_antimony(text_of(reactions)))
    if not isinstance(proof, str):
        assert proof.check(network)
        assert not has_stable_pair(reactions, [name for name in proof.scope.held if name[0] == "K"])
