"""The faces that may hold a steady state. A face has a bit for each variable that is not zero."""

from collections.abc import Iterable, Iterator

from sbml_signcond.proofs.setting import Setting
from sbml_signcond.system import System, graph, real
from sbml_signcond.system.graph import Node
from sbml_signcond.system.parts import parts_of

_ZERO_AT_ZERO = {"named", "delay", "divide", "power", "abs", "sin", "tan", "sinh", "tanh", "arctan"}


def bits(indices: Iterable[int]) -> int:
    return sum(1 << int(index) for index in set(indices))


def members(face: int) -> list[int]:
    return [index for index in range(face.bit_length()) if face >> index & 1]


def _needs(system: System, roots: list[Node]) -> list[tuple[int, ...]]:
    """For each expression, sets of variables: it vanishes if all of one set are zero."""
    places = {name: 1 << index for index, name in enumerate(system.ids)}
    found: dict[Node, tuple[int, ...]] = {}
    for node in graph.ordered(roots):
        op, args, needs = node.op, [found[arg] for arg in node.args], set()
        if op == "variable":
            needs = {places[node.label]}
        elif op in ("num", "parameter"):
            needs = set() if (node.label if op == "num" else system.values[node.label]) else {0}
        elif op in ("times", "min"):
            needs = set().union(*args)
        elif op in ("plus", "minus", "max", "piecewise"):
            pieces = [arg for arg in (args[::2] if op == "piecewise" else args) if 0 not in arg]
            if all(pieces):
                needs = {bits(i for arg in pieces for i in members(arg[0]))}
                needs |= set(pieces[0]).intersection(*pieces) if pieces else set()
        elif op in _ZERO_AT_ZERO and not (op == "power" and 0 in args[1]):
            needs = set(args[0])
        found[node] = tuple(sorted(needs))
    return [found[root] for root in roots]


class Faces:
    """It reads only the form of the rates, so it may miss a face, and proves nothing."""

    def __init__(self, setting: Setting) -> None:
        system = setting.system
        parts, size = parts_of(system), len(system.variables)
        self.whole = (1 << size) - 1
        self._signed = bits(i for i, variable in enumerate(system.variables) if variable.signed)
        self._needs = _needs(system, parts.nodes)
        self._changed = [bits(column) for column in parts.columns]
        self._raised, self._lowered = [], []
        for column, (constant, _), wavers in zip(
            parts.columns, parts.shapes, parts.wavering, strict=True
        ):
            sign = 0 if wavers else real.sign(constant)
            self._raised.append(bits(i for i, c in column.items() if c * sign >= 0))
            self._lowered.append(bits(i for i, c in column.items() if c * sign <= 0))
        self._wanted: list[int] = []
        self._barred = 0
        for law, total in zip(setting.laws, setting.totals, strict=True):
            sign = real.sign(total)
            if bits(law) & self._signed:
                continue
            if sign:
                self._wanted.append(bits(i for i, y in law.items() if y * sign > 0))
            elif min(law.values()) * max(law.values()) > 0:
                self._barred |= bits(law)

    def live(self, face: int) -> list[int]:
        """The parts that do not vanish."""
        return [j for j, needs in enumerate(self._needs) if all(n & face for n in needs)]

    def closure(self, face: int) -> int:
        """The least face around this one that the flow does not leave."""
        face |= self._signed
        waiting = list(zip(self._needs, self._changed, strict=True))
        while True:
            before, rest = face, []
            for part in waiting:
                if part[1] & ~face:
                    if all(need & face for need in part[0]):
                        face |= part[1]
                    else:
                        rest.append(part)
            if face == before:
                return face
            waiting = rest

    def leaky(self) -> list[int]:
        """The variables that something may lower while they are zero."""
        found = self._signed
        for needs, lowered in zip(self._needs, self._lowered, strict=True):
            if 0 not in needs:
                found |= lowered & ~bits(n.bit_length() - 1 for n in needs if n.bit_count() == 1)
        return members(found)

    def lacking(self, face: int) -> int | None:
        """None if the face may hold a state. Otherwise it needs one of these variables."""
        if face & self._barred:
            return 0
        options = [wanted for wanted in self._wanted if not wanted & face]
        raised = lowered = 0
        for part in self.live(face):
            raised, lowered = raised | self._raised[part], lowered | self._lowered[part]
        for index in members(raised ^ lowered)[:4]:
            option = 0
            cures = self._lowered if raised >> index & 1 else self._raised
            for needs, cured in zip(self._needs, cures, strict=True):
                if cured >> index & 1:
                    option |= min(need for need in needs if not need & face)
            options.append(option)
        return min(options, key=int.bit_count, default=None)

    def search(self, work: int) -> tuple[list[int], bool]:
        """Faces that may hold a state, and whether that is all of them."""
        waiting, found = [self.closure(0)], []
        seen = set(waiting)
        while waiting and work > 0:
            face = waiting.pop()
            if (options := self.lacking(face)) is None:
                found.append(face)
            for larger in self._larger(face, self.whole if options is None else options):
                work -= len(self._needs) + 5
                if larger not in seen:
                    seen.add(larger)
                    waiting.append(larger)
                if work < 0:
                    return found, False
        return found, not waiting

    def _larger(self, face: int, options: int) -> Iterator[int]:
        return (self.closure(face | 1 << index) for index in members(options & ~face))
