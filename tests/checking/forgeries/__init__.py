"""False claims for `test_forgeries`: one module for each finding, named as its folder is.

A module lists its `FORGERIES`. Together they must change each key of the finding.
"""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Forgery:
    """A change to the result for an Antimony `model`, and the `claim` that must then not pass.

    `changes` maps places such as `states/0/stability` to a value, or to a function of the old one.
    The claim must fail. If the finding has no check, or this part of it `is_numerical`, the claim
    must be listed as not checked.
    """

    model: str
    changes: dict
    claim: str
    options: dict = field(default_factory=dict)
    is_numerical: bool = False


EPIDEMIC = "S + I -> 2 I; b*S*I; I -> S; g*I; b = 1; g = 1; S = 2; I = 1"
EXCHANGE = "A -> B; k*A; B -> A; l*B; k = 1; l = 1; A = 1; B = 1"
BRUSSELATOR = (
    "=> X; a; X => Y; b*X; 2 X + Y => 3 X; c*X^2*Y; X => ; d*X; "
    "a = 1; b = 3; c = 1; d = 1; X = 1; Y = 1"
)
