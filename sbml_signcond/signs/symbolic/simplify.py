"""Writing a union of cubes with fewer and simpler inequalities.

Every step is proved by signs of coefficients or by the solver, or else left out.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from math import prod

from sbml_signcond import deadline
from sbml_signcond.signs.ring import sign
from sbml_signcond.signs.symbolic import cubes
from sbml_signcond.signs.symbolic.cubes import ANY, NEGATIVE, POSITIVE, ZERO, Cube, Product
from sbml_signcond.signs.symbolic.family import Family
from sbml_signcond.signs.symbolic.nonlinear import Space

# After this many questions without an answer, the solver is asked no more.
_PATIENCE = 10
_FEW = 10
_STRICT = {POSITIVE: 1, NEGATIVE: -1}


def complexity(family: Family, product: Product) -> tuple[int, int, Product]:
    polynomials = [family.factors.polynomials[name] for name in product]
    degree = sum(int(p.total_degree()) for p in polynomials)
    return degree, sum(map(len, polynomials)), product


class Simplifier:
    """Shortens the description of a region of parameters, without changing the region."""

    def __init__(self, space: Space) -> None:
        self._space, self._family = space, space.family
        self._patience = _PATIENCE

    def union(self, given: Iterable[Cube]) -> list[Cube]:
        """The same set, within the values that the assumptions allow."""
        tidy = [cube for cube in map(self._without_known_factors, given) if cube is not None]
        whole = [self._irredundant(cube) for cube in tidy if not self._within(cube, [])]
        kept = self._cover(whole, {})
        if not 1 < len(kept) <= _FEW:
            return kept
        # A cube can grow into its neighbours once it has the bounds that they state and it implies.
        atoms = dict.fromkeys(atom for cube in kept for atom in cube.items())
        enriched = [self._with_implied(cube, atoms) for cube in kept]
        shared = Counter(atom for cube in enriched for atom in cube.items())
        return min(kept, self._cover(enriched, shared), key=lambda union: sum(map(len, union)))

    def _with_implied(self, cube: Cube, atoms: Iterable[cubes.Atom]) -> Cube:
        implied = [(p, allowed) for p, allowed in atoms if self._within(cube, [{p: allowed}])]
        return cubes.cube_of([*cube.items(), *implied]) or cube

    def _cover(self, whole: list[Cube], worth: Mapping[cubes.Atom, int]) -> list[Cube]:
        """Few wide cubes with the same union. Atoms of less worth are dropped first."""
        kept: list[Cube] = []
        for cube in sorted(whole, key=lambda cube: (ZERO in cube.values(), len(cube))):
            if not (kept and self._within(cube, kept)):
                kept.append(self._widened(cube, whole, worth))
        for cube in kept[::-1]:
            others = [other for other in kept if other is not cube]
            if others and self._within(cube, others):
                kept = others
        return kept

    def _within(self, cube: Cube, union: Iterable[Cube]) -> bool:
        deadline.check()
        answer = self._space.is_within(cube, union) if self._patience else False
        self._patience -= answer is None
        return bool(answer)

    def _simplest_first(self, cube: Cube) -> list[Product]:
        return sorted(cube, key=lambda product: complexity(self._family, product))

    def _without_known_factors(self, cube: Cube | None) -> Cube | None:
        """Divide by the factors whose strict sign follows from simpler atoms."""
        while cube is not None:
            known = {p[0]: _STRICT[m] for p, m in self._space.assumed.items() if m in _STRICT}
            atoms = []
            for product in self._simplest_first(cube):
                product, allowed = self._divided(product, cube[product], known)
                atoms.append((product, allowed))
                if len(product) == 1 and allowed in _STRICT:
                    known[product[0]] = _STRICT[allowed]
            if (shorter := cubes.cube_of(atoms)) == cube:
                break
            cube = shorter
        return cube

    def _divided(self, product: Product, allowed: int, known: dict[str, int]) -> cubes.Atom:
        signs = {name: known.get(name) or self._evident_sign(name, known) for name in product}
        if prod(signs[name] or 1 for name in product) < 0:
            allowed = cubes.mirrored(allowed)
        return tuple(name for name in product if not signs[name]), allowed

    def _evident_sign(self, name: str, known: dict[str, int]) -> int:
        """The sign that all terms share, given the signs of the variables, or 0."""
        variables = [known.get(str(v), 0) for v in self._family.variables.values()]
        signs = {
            sign(c) * prod(s ** int(k) for s, k in zip(variables, powers, strict=True))
            for powers, c in self._family.factors.polynomials[name].terms()
        }
        return signs.pop() if len(signs) == 1 else 0

    def _irredundant(self, cube: Cube) -> Cube:
        """Keep the atoms that the simpler ones do not imply, dividing out factors of fixed sign."""
        kept: Cube = {}
        for product in self._simplest_first(cube):
            if not self._within(kept, [{product: cube[product]}]):
                kept[product] = cube[product]
        for product in [product for product in kept if len(product) > 1]:
            kept = self._with_signed_factor(kept, product)
        return kept

    def _with_signed_factor(self, cube: Cube, product: Product) -> Cube:
        for name in product if product in cube else ():
            for strict, factor_sign in _STRICT.items():
                if self._within(cube, [{(name,): strict}]):
                    rest = self._divided(product, cube[product], {name: factor_sign})
                    others = [atom for atom in cube.items() if atom[0] != product]
                    if shorter := cubes.cube_of([*others, ((name,), strict), rest]):
                        return (
                            self._with_signed_factor(shorter, rest[0]) if rest[0][1:] else shorter
                        )
        return cube

    def _widened(self, cube: Cube, whole: list[Cube], worth: Mapping[cubes.Atom, int]) -> Cube:
        """Drop, and then relax, each atom where the cube stays inside the whole set."""
        hardest_first = self._simplest_first(cube)[::-1]
        for product in sorted(hardest_first, key=lambda p: worth.get((p, cube[p]), 0)):
            rest = {p: allowed for p, allowed in cube.items() if p != product}
            if self._within(rest, whole):
                cube = rest
        for product in self._simplest_first(cube)[::-1] if len(whole) > 1 else ():
            for extra in ZERO, POSITIVE, NEGATIVE:
                added, wider = {**cube, product: extra}, cube[product] | extra
                is_new = wider not in (cube[product], ANY) and not self._within(added, [])
                if is_new and self._within(added, whole):
                    cube = {**cube, product: wider}
        return cubes.cube_of(cube.items()) or cube
