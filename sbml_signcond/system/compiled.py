"""Expressions as one Python function, for the many calls at single points of a simulation."""

import math
from collections import Counter
from collections.abc import Callable, Sequence

from sbml_signcond.system.floats import to_float
from sbml_signcond.system.tape import PARTIALS, Tape

# What Python raises where floating point would give NaN or infinity.
UNDEFINED = (ArithmeticError, ValueError)
_OPERATORS = {
    "plus": "({}+{})",
    "minus": "({}-{})",
    "times": "({}*{})",
    "divide": "({}/{})",
    "power": "pow({},{})",
    "lt": "({}<{})",
    "eq": "({}=={})",
    "if": "({1} if {0} else {2})",
}
_FUNCTIONS = [name for name in (*PARTIALS, "floor", "pow") if name not in _OPERATORS]
_FORMS = {name: f"{name}({{}})" for name in _FUNCTIONS} | _OPERATORS
_NAMES = {name: getattr(math, name) for name in (*_FUNCTIONS, "inf", "nan")}
# Python's parser limits how deeply brackets nest.
_LONGEST_TEXT = 300


class Compiled:
    """Some steps of a tape, as source text that is run by Python.

    The text has only numbers, operators and names of its own, and nothing from the model's file.
    A product with a constant zero counts as zero.

    Parameters
    ----------
    tape
        The expressions.
    outputs
        The steps whose values are wanted.

    Attributes
    ----------
    function
        Takes the tape's inputs as floats, and lists the outputs. It may raise one of `UNDEFINED`.
    reads
        For each output, a bit for each input on which it depends.
    """

    def __init__(self, tape: Tape, outputs: Sequence[int]) -> None:
        uses = Counter(outputs)
        for slot in reversed(range(len(tape.steps))):
            if slot in uses:
                for arg in tape.steps[slot].args:
                    uses[arg] += 1
        inputs = [f"v{slot}" for slot, step in enumerate(tape.steps) if step.op == "input"]
        texts = dict(enumerate(inputs))
        reads = {slot: 1 << slot for slot in texts}
        constants: dict[int, float] = {}
        # Half the summands of a balance are some text times -1, which is quicker to subtract.
        negated: dict[int, str] = {}
        lines = [f"def function({','.join(inputs)}):"]
        for slot in sorted(uses.keys() - texts.keys()):
            op, args, label = tape.steps[slot]
            known = [constants.get(arg) for arg in args]
            value = to_float(label) if op == "num" else _folded(op, known)
            if value is not None:
                constants[slot], texts[slot], reads[slot] = value, f"({value!r})", 0
                continue
            texts[slot], reads[slot] = _FORMS[op].format(*(texts[arg] for arg in args)), 0
            for arg in args:
                reads[slot] |= reads[arg]
            if op == "times" and 1.0 in known:
                texts[slot] = texts[args[1 - known.index(1.0)]]
            if op == "plus" and not negated.keys().isdisjoint(args):
                first, second = sorted(args, key=negated.__contains__)
                texts[slot] = f"({texts[first]}-{negated[second]})"
            if op == "times" and -1.0 in known:
                negated[slot] = texts[args[1 - known.index(-1.0)]]
            if uses[slot] > 1 or len(texts[slot]) > _LONGEST_TEXT:
                lines.append(f" v{slot}={texts[slot]}")
                texts[slot] = f"v{slot}"
                negated.pop(slot, None)
        lines.append(f" return [{','.join(texts[slot] for slot in outputs)}]")
        namespace = {"__builtins__": {}, **_NAMES}
        exec("\n".join(lines), namespace)
        self.function: Callable[..., list[float]] = namespace["function"]  # type: ignore
        self.reads = [reads[slot] for slot in outputs]


_ON_CONSTANTS: dict[str, Callable[..., float]] = {
    **{name: _NAMES[name] for name in _FUNCTIONS},
    "plus": lambda a, b: a + b,
    "minus": lambda a, b: a - b,
    "times": lambda a, b: a * b,
    "divide": lambda a, b: a / b if b else a * math.inf,
    "power": lambda a, b: math.inf if a == 0 and b < 0 else math.pow(a, b),
    "lt": lambda a, b: a < b,
    "eq": lambda a, b: a == b,
    "if": lambda condition, a, b: a if condition else b,
    "nan": lambda: math.nan,
}


def _folded(op: str, operands: Sequence[float | None]) -> float | None:
    """The value of a step, if its constant operands fix it."""
    if None in operands:
        is_zero = (op == "times" and 0.0 in operands) or (op == "divide" and operands[0] == 0.0)
        return 0.0 if is_zero else None
    try:
        return float(_ON_CONSTANTS[op](*operands))
    except OverflowError:
        return math.inf
    except ValueError:
        return math.nan
