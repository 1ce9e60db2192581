"""Models from the literature with a Hopf point, stored at values where they do not oscillate."""

BRUSSELATOR = """
    R1: -> X; a; R2: 2 X + Y -> 3 X; k*X^2*Y; R3: X -> Y; b*X; R4: X ->; d*X
    a = 1; k = 1; b = 1; d = 1; X = 1; Y = 2
"""
SELKOV = """
    -> Y; v; Y -> X; a*Y; 2 X + Y -> 3 X; k*X^2*Y; X ->; d*X
    v = 1.5; a = 0.08; k = 1; d = 1; X = 1; Y = 1
"""
OREGONATOR = """
    Y -> X; k1*Y; X + Y ->; k2*X*Y; X -> 2 X + 2 Z; k3*X; 2 X ->; k4*X^2; Z -> 0.5 Y; k5*Z
    k1 = 1; k2 = 1; k3 = 1; k4 = 1; k5 = 1; X = 1; Y = 1; Z = 1
"""
_GENE = """
    -> m{i}; a0 + a/(1 + p{j}^2); m{i} ->; d*m{i}; -> p{i}; b*m{i}; p{i} ->; b*p{i}
    m{i} = {i}; p{i} = 1; a0 = 0.01; a = 2; b = 1; d = 1
"""
REPRESSILATOR = "".join(_GENE.format(i=i, j=i % 3 + 1) for i in (1, 2, 3))


def goodwin(exponent):
    return f"""
        -> X; v/(1 + Z^{exponent}); X ->; d1*X; -> Y; k2*X; Y ->; d2*Y; -> Z; k3*Y; Z ->; d3*Z
        v = 1; k2 = 1; k3 = 1; d1 = 1; d2 = 1; d3 = 1; X = 1; Y = 1; Z = 1
    """


def normal_form(cubic):
    """Around (2, 2), with a quadratic term. Guckenheimer and Holmes's formula gives the first
    Lyapunov coefficient the sign of `cubic` + 1/8.
    """
    u, v, square = "(x - 2)", "(y - 2)", "((x - 2)^2 + (y - 2)^2)"
    return f"""
        x' = (m - 1)*{u} - {v} + {u}^2 + {u}*{v} + ({cubic})*{u}*{square}
        y' = {u} + (m - 1)*{v} + ({cubic})*{v}*{square}
        m = 0.7; x = 2.1; y = 2
    """


# Suwanmajo and Krishnan's double phosphorylation, with a processive kinase.
MIXED_MECHANISM = (
    "S0+K=S0K S0K>S1K S1K>S2+K S2+F=S2F S2F>S1+F S1+F=S1F S1F>S0+F",
    {"S0": 10, "K": 1, "F": 1} | dict.fromkeys(["S0K", "S1K", "S2", "S2F", "S1", "S1F"], 0),
)
# Obatake, Shiu, Tang and Torres's reduced network of ERK regulation.
ERK = (
    "S00+E>S00E S00E>S01E S01E>S11+E S01E>S01+E S10+E>S11+E "
    "S11+F>S11F S11F>S10F S10F>S00+F S10F>S10+F S01+F>S00+F",
    {"S00": 10, "E": 1, "F": 1}
    | dict.fromkeys(["S00E", "S01E", "S11", "S01", "S10", "S11F", "S10F"], 0),
)
