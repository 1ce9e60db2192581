"""Time courses, and where they lead. All of it is floating point, and proves nothing.

`simulate(system, start)` follows a system until it can tell what it does, and returns a
`Behaviour`. Its parts can be used alone:

- `field` evaluates the right-hand side, and `schedule` finds when its inputs switch.
- `trajectory` takes the steps with `lsoda`, and `losses` notices what rounding would decide.
- `rest`, `cycles` and `growth` each recognise one way to end, and `outcome` asks them in turn.
"""

from sbml_signcond.numerics.simulation.cycles import Cycle
from sbml_signcond.numerics.simulation.field import VectorField
from sbml_signcond.numerics.simulation.outcome import Behaviour, simulate

__all__ = ["Behaviour", "Cycle", "VectorField", "simulate"]
