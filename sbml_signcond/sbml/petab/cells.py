"""The formulas in the cells of a PEtab problem's tables."""

import math
import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from sbml_signcond import deadline
from sbml_signcond.errors import UnreadableError, UnsupportedError, import_extra
from sbml_signcond.inputs.petab import invalid
from sbml_signcond.inputs.petab.ids import ids_in

_MOST_CHARACTERS = 5000
# A step may leave the range of doubles, as in 1/(1 + exp(1000)), but not by much.
_MOST_BITS = 4096
_HUGE_LITERAL = re.compile(r"(?<![\w.])[\d.]+[eE][+-]?0*[1-9]\d{4}")


def value_of(formula: str, values: Mapping[str, float]) -> float:
    """Evaluate the formula of a cell. `values` has all ids that it reads."""
    if formula in values:
        # An id such as `Inf` is reserved in formulas, and allowed in SBML.
        return values[formula]
    number = _guarded(formula, lambda: _at(_expression(formula, values), values))
    value = _guarded(formula, lambda: float(number))
    if math.isnan(value):
        raise invalid(f"The condition's value '{formula}' is not a number.")
    if math.isinf(value) and number.is_finite:
        raise _too_complex(formula)
    return value


def slopes(
    formula: str, values: Mapping[str, float], unknowns: set[str]
) -> dict[str, Fraction] | None:
    """The coefficients of the `unknowns`, or None unless the formula is linear in them."""
    if formula in unknowns:
        return {formula: Fraction(1)}
    known = {name: value for name, value in values.items() if name not in unknowns}
    expression = _guarded(formula, lambda: _at(_expression(formula, values), known))
    found = {}
    for term, factor in expression.as_coefficients_dict().items():
        if term.is_Symbol and math.isfinite(factor):
            found[term.name] = Fraction(repr(float(factor)))
        elif term.free_symbols:
            return None
    return found


def read_by(formula: str) -> list[str]:
    """The ids in a formula. A cell that is just `inf` is text only if the model has that id."""
    return [formula] if formula == "inf" else sorted(ids_in(formula) - {"true", "false", "inf"})


def no_value(name: str) -> UnreadableError:
    return invalid(
        f"The condition reads '{name}', which has no nominalValue in the parameter table "
        "and no value in the model."
    )


def _guarded(formula: str, compute: Callable[[], Any]) -> Any:
    try:
        return compute()
    except (OverflowError, RecursionError):
        raise _too_complex(formula) from None
    # petab asserts the number of a function's arguments.
    except (ArithmeticError, AssertionError, TypeError, ValueError) as error:
        raise _unreadable(formula, error) from None


def _at(expression: Any, values: Mapping[str, float]) -> Any:
    return expression.subs({x: values[x.name] for x in expression.free_symbols if x.name in values})


def _expression(formula: str, values: Mapping[str, float]) -> Any:
    """petab's reading, with each step measured at the `values` before the next one uses it.

    petab's own function would work out a tower of powers to its last digit.
    """
    import sympy

    if len(formula) > _MOST_CHARACTERS or _HUGE_LITERAL.search(formula):
        raise OverflowError
    petab = import_extra("petab.v1.math.sympify", "petab")

    class Bounded(petab.MathVisitorSympy):  # type: ignore[name-defined]
        def visit(self, tree: Any) -> Any:
            deadline.check()
            step = super().visit(tree)
            if not isinstance(step, sympy.Expr):
                return step
            # Powers of whole numbers and fractions would be exact, however long.
            if step.is_Rational:
                return sympy.Float(step, 15)
            step = step.replace(sympy.Pow, lambda b, e: sympy.Pow(b, e if e.is_Number else 1.0 * e))
            sizes = (abs(number) for number in _at(step, values).atoms(sympy.Float))
            if any(size > sympy.Float(2) ** _MOST_BITS for size in sizes):
                raise OverflowError
            return step

    lexer = petab.PetabMathExprLexer(petab.InputStream(formula))
    parser = petab.PetabMathExprParser(petab.CommonTokenStream(lexer))
    for stage in (lexer, parser):
        stage.removeErrorListeners()
        stage.addErrorListener(petab.MathErrorListener())
    return petab.bool2num(Bounded().visit(parser.petabExpression()))


def _shown(formula: str) -> str:
    return formula if len(formula) <= 80 else f"{formula[:80]}..."


def _unreadable(formula: str, error: Exception) -> UnreadableError:
    return invalid(f"The condition's value '{_shown(formula)}' cannot be read: {error}")


def _too_complex(formula: str) -> UnsupportedError:
    message = f"The condition's value '{_shown(formula)}' is too large to work out."
    return UnsupportedError(message, "too_complex")
