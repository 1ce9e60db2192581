"""Small models as text, and what plain enumeration says of random ones."""

from itertools import combinations

import numpy as np
from hypothesis import strategies as st
from scipy.optimize import least_squares, linprog

from sbml_signcond import analyze, read_antimony, verify
from sbml_signcond.results.record import digest


def answer(text, **options):
    """A result that has passed `verify`."""
    result = analyze(read_antimony(text, **options))
    assert failed(result.to_dict()) == set()
    return result


def failed(data):
    data = data | {"path": None}
    return {claim.name for _, claim in verify(data | {"digest": digest(data)}).failures}


def said(result):
    return " ".join(str(result).split())


def mass_action(reactions, start=None, constants=None):
    """Antimony for pairs of complexes, each a sequence of species."""
    lines = [
        f"R{j}: {' + '.join(left)} -> {' + '.join(right)}; {' * '.join([f'k{j}', *left])}; "
        f"k{j} = {constants[j] if constants else 1}"
        for j, (left, right) in enumerate(reactions)
    ]
    names = sorted({name for pair in reactions for side in pair for name in side})
    return "\n".join(lines + [f"{name} = {(start or {}).get(name, 1)}" for name in names])


def scheme(text):
    """Reactions from text such as `A+B>C C=D`, where `=` goes both ways."""
    pairs = []
    for item in text.split():
        left, right = (list(filter(None, s.split("+"))) for s in item.replace("=", ">").split(">"))
        pairs += [(left, right), (right, left)][: 1 + ("=" in item)]
    return pairs


_COMPLEX = st.lists(st.sampled_from("ABCDE"), max_size=2).map(sorted).map(tuple)
_REACTION = st.tuples(_COMPLEX, _COMPLEX).filter(lambda pair: pair[0] != pair[1])
networks = st.lists(_REACTION, min_size=2, max_size=6, unique=True)
starts = st.fixed_dictionaries({name: st.integers(0, 3) for name in "ABCDE"})


def change(reaction, name):
    return reaction[1].count(name) - reaction[0].count(name)


def variables(reactions):
    return [name for name in "ABCDE" if any(change(r, name) for r in reactions)]


def matrix(reactions, names):
    rows = [[change(r, name) for r in reactions] for name in names]
    return np.array(rows, dtype=float).reshape(len(names), len(reactions))


def subsets(names):
    return [set(part) for size in range(len(names) + 1) for part in combinations(names, size)]


def is_solvable(equations, values, bounds):
    if not bounds:
        return not np.any(values)
    return linprog(np.zeros(len(bounds)), A_eq=equations, b_eq=values, bounds=bounds).status == 0


def balances(reactions, names):
    bounds = [(1, None)] * len(reactions)
    return not names or is_solvable(matrix(reactions, names), np.zeros(len(names)), bounds)


def surviving(reactions, zeros):
    return [r for r in reactions if zeros.isdisjoint(r[0])]


def stays(reactions, zeros):
    return not any(change(r, name) for r in surviving(reactions, zeros) for name in zeros)


def enumerated_cores(reactions, start):
    """The smallest sets of zeros, by trying each set."""
    names = variables(reactions)
    reactions = surviving(reactions, {n for n in "ABCDE" if n not in names and not start[n]})
    empty = subsets([name for name in names if not start[name]])
    never = max((zeros for zeros in empty if stays(reactions, zeros)), key=len)
    reactions, names = surviving(reactions, never), [n for n in names if n not in never]
    with_outputs = reactions
    for _ in "ABCDE":
        reactions = [r for r in reactions if any(change(r, name) for name in names)]
        names = [name for name in names if any(name in left for left, _ in reactions)]

    def is_in_class(zeros):
        ranges = [(0, 0) if name in zeros else (1e-3, None) for name in names]
        equations = np.hstack([np.eye(len(names)), -matrix(reactions, names)])
        bounds = ranges + [(None, None)] * len(reactions)
        return not names or is_solvable(equations, [start[name] for name in names], bounds)

    # What a reaction makes from the species that are there is positive at once.
    present = {name for name in "ABCDE" if start[name]}
    for _ in "ABCDE":
        running = [r for r in with_outputs if present.issuperset(r[0])]
        present |= {name for name in "ABCDE" if any(change(r, name) > 0 for r in running)}

    def can_empty(zeros):
        """By Farkas' lemma, this fails just if a sum of them is positive and never falls."""
        order = sorted(zeros)
        equations = np.hstack([matrix(reactions, order), np.eye(len(order))])
        bounds = [(0, None)] * (len(reactions) + len(order))
        return not zeros or is_solvable(equations, [-(name in present) for name in order], bounds)

    found = [
        zeros
        for zeros in subsets(names)
        if stays(reactions, zeros)
        and balances(surviving(reactions, zeros), names)
        and is_in_class(zeros)
        and can_empty(zeros)
    ]
    return sorted(sorted(z | never) for z in found if not any(other < z for other in found))


def has_unprotected_siphon(reactions):
    names = variables(reactions)
    for zeros in subsets(names)[1:]:
        if all(change(r, name) <= 0 for r in surviving(reactions, zeros) for name in zeros):
            equations = np.vstack([matrix(reactions, sorted(zeros)).T, np.ones(len(zeros))])
            if not is_solvable(equations, [0] * len(reactions) + [1], [(0, None)] * len(zeros)):
                return True
    return False


def steady_states(reactions, names, random):
    """Positive steady states for one choice of constants, by Newton steps from many classes."""
    changes = matrix(reactions, names)
    orders = np.array([[left.count(name) for name in names] for left, _ in reactions])
    flux = linprog(
        random.uniform(1, 2, len(reactions)),
        A_eq=changes,
        b_eq=np.zeros(len(names)),
        bounds=[(low, None) for low in random.uniform(1, 3, len(reactions))],
    ).x
    gains, losses = np.maximum(changes, 0), np.maximum(-changes, 0)

    def residuals(logs):
        rates = flux * np.exp(orders @ logs)
        return np.log(gains @ rates) - np.log(losses @ rates)

    for _ in range(6):
        guess = random.uniform(-1, 1, len(names))
        found = least_squares(residuals, guess, bounds=(-4, 4), xtol=1e-15, ftol=1e-15, gtol=1e-15)
        if abs(found.fun).max() < 1e-12:
            yield dict(zip(names, np.exp(found.x), strict=True))
