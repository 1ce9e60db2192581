"""Small systems, with their equations written out by hand."""

import numpy as np

from sbml_signcond import read_antimony
from sbml_signcond.findings.stored_states.evidence import stored_setting
from sbml_signcond.numerics.equations import Equations
from sbml_signcond.numerics.rates import Rates

# dX/dt = a - 11 X + 6 X^2 - X^3, which for a = 6 is -(X - 1)(X - 2)(X - 3).
SCHLOEGL = "=> X; a; X => ; 11*X; 2X => 3X; 6*X^2; 3X => 2X; X^3; a=6; X=1.5"
BRUSSELATOR = "=> X; 1; X => Y; b*X; 2X + Y => 3X; X^2*Y; X => ; X; b=3; X=1; Y=1"
# In the order S, E, C, P. It conserves E + C = 1 and S + C + P = 5.
CYCLE = "S + E -> C; 3*S*E - C; C => P + E; 2*C; P => S; P/(1 + P); S=4; E=0.5; C=0.5; P=0.5"


def cycle(state):
    s, e, c, p = state
    binding, release, recovery = 3 * s * e - c, 2 * c, p / (1 + p)
    return np.array([recovery - binding, release - binding, binding - release, release - recovery])


def setting_of(text):
    return stored_setting(read_antimony(text))


def equations_of(text, free=(), zeros=()):
    setting = setting_of(text)
    return Equations(Rates(setting.system, free), setting, zeros)


def initial(setting):
    return np.array([float(variable.initial) for variable in setting.system.variables])
