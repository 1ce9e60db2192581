"""Attacks `impossible` on random small models, with a search that shares no code with the proof."""

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.linalg import orth

from sbml_signcond import read_antimony
from sbml_signcond.errors import UnsupportedError
from sbml_signcond.findings.switching.ruling_out import rule_out_switch

_DRAWS, _STARTS = 24, 8
_SIDE = st.sampled_from(
    [(a, b, c) for a in range(3) for b in range(3) for c in range(2) if a + b + c < 4]
)
# What is used, what is made, and the variable by which the rate saturates, if any.
_REACTION = st.tuples(_SIDE, _SIDE, st.sampled_from([None, None, 0, 1])).filter(
    lambda r: r[0] != r[1]
)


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


def test_the_attack_finds_switches_on_the_boundary():
    # A positive state beside extinction, and two winners of which no positive state tells.
    allee = [((2, 1, 0), (3, 0, 0), None), ((1, 0, 0), (0, 1, 0), None)]
    takeover = [((1, 1, 0), (2, 0, 0), 1), ((1, 1, 0), (0, 2, 0), 0)]
    for reactions in (allee, takeover):
        assert has_stable_pair(reactions)
        assert isinstance(rule_out_switch(read_antimony(text_of(reactions))), str)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(_REACTION, min_size=2, max_size=5, unique=True))
def test_what_is_ruled_out_has_no_stable_pair(reactions):
    try:
        network = read_antimony(text_of(reactions))
    except UnsupportedError:
        assume(False)
    proof = rule_out_switch(network)
    assume(not isinstance(proof, str))
    assert proof.check(network)
    assert not has_stable_pair(reactions, [name for name in proof.scope.held if name[0] == "K"])
