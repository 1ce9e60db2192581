"""Shows the time scales of the stored states, their unstable loops and their invaders."""

from collections.abc import Iterator, Sequence

from sbml_signcond.findings.linearization.evidence import Invasion
from sbml_signcond.findings.stored_states.evidence import State
from sbml_signcond.findings.view import MarkedLoop, StateRow, View
from sbml_signcond.presentation.blocks import AnyBlock, Paragraph, Section, table
from sbml_signcond.presentation.detail import Detail
from sbml_signcond.presentation.names import Names
from sbml_signcond.results.record import Record

_MOST_EIGENVALUES, _MOST_MARKED = 8, 3
_ON_LOOPS = (
    "Each loop is proven unstable by itself, with all other variables held at their steady values. "
    "It is one such set: there may be others."
)
_ON_INVASION = (
    "That a trace grows is proven. The number is numerical, and is above 1 just if it grows. Its "
    "size depends on which processes count as gains. On a continuum, both hold only at the "
    "listed point."
)


def slowest_time(state: State) -> float | None:
    """In this time the slowest disturbance falls by the factor e, other than along a continuum."""
    rates = [real for real, _ in (state.eigenvalues or [])[state.continuum :]]
    return -1 / rates[0] if rates and rates[0] < 0 and state.stability != "unstable" else None


def _numbered(record: Record) -> list[tuple[int, State]]:
    return [(n, state) for n, state in enumerate(record.states or (), 1) if state.is_meaningful]


def _with_loops(record: Record) -> list[tuple[int, State]]:
    """Where invaders make a state unstable, they say more than its loop."""
    return [(n, state) for n, state in _numbered(record) if state.loop and not state.invaders]


def _cell(number: float | None) -> str:
    return "" if number is None else f"{number:.4g}"


def _complex_text(real: float, imaginary: float) -> str:
    return f"{real:.4g} ± {imaginary:.4g}i" if imaginary else f"{real:.4g}"


def _flow_name(flow: str, record: Record, names: Names) -> str:
    is_reaction = record.network is not None and flow in record.network.reactions
    return names.of(flow) if is_reaction else f"the rule for {names.of(flow.rpartition(':')[2])}"


def _flows(texts: Sequence[str], most: int) -> str:
    distinct = list(dict.fromkeys(texts))
    if len(distinct) > most:
        distinct[most:] = [f"{len(distinct) - most} more"]
    return " and ".join(filter(None, [", ".join(distinct[:-1]), *distinct[-1:]]))


def _gains(invasion: Invasion, record: Record, names: Names, most: int) -> str:
    texts = [
        f"{names.formula(invasion.terms[flow], flow)} in {_flow_name(flow, record, names)}"
        if flow in invasion.terms
        else _flow_name(flow, record, names)
        for flow in invasion.processes
    ]
    return _flows(texts, most)


def _loop_sentence(record: Record, number: int, state: State, detail: Detail) -> str:
    names, loop = Names(record), state.loop or []
    subject = names.doing(loop, "is unstable by itself", "are unstable by themselves", detail.names)
    flows = [
        _flow_name(r, record, names) for link in state.loop_links or () for r in link.reactions
    ]
    through = f", through {_flows(flows, min(detail.names, 4))}" if flows else ""
    return f"At stored state {number}, {subject} with all else held{through}. It is one such set."


def _invasion_sentence(record: Record, detail: Detail) -> str | None:
    """On the largest number at the emptiest state: for an epidemic, that without infection."""
    found = [
        ((item.is_r0, sum(not x for x in state.point), item.number), number, state, item)
        for number, state in _numbered(record)
        for item in state.invasions or ()
        # Along a continuum the number changes, and the point that is listed is arbitrary.
        if item.number is not None and (detail.full or not state.continuum)
    ]
    if not found:
        return None
    _, number, state, item = max(found, key=lambda entry: entry[0])
    names, most = Names(record), min(detail.names, 4)
    place = f"stored state {number}" + (", one of a continuum" if state.continuum else "")
    fate = "grows, with" if item.grows else "has"
    gains = _gains(item, record, names, most)
    title = "R0 =" if item.is_r0 else "the invasion number"
    return (
        f"At {place}, a trace of {names.listed(item.variables, most)} {fate} {title} "
        f"{_cell(item.number)} (numerical, counting the gains by {gains})."
    )


def _eigenvalue_blocks(record: Record) -> Iterator[AnyBlock]:
    rows = []
    for number, state in enumerate(record.states or (), 1):
        if texts := [_complex_text(*pair) for pair in state.eigenvalues or () if pair[1] >= 0]:
            rest = ", …" if len(texts) > _MOST_EIGENVALUES else ""
            rows.append((str(number), ", ".join(texts[:_MOST_EIGENVALUES]) + rest))
    if rows:
        columns = {"state": "number", "rightmost first": "text"}
        yield table("Eigenvalues within the class (numerical)", columns, rows)


def _loop_blocks(record: Record, detail: Detail) -> Iterator[AnyBlock]:
    names, looped = Names(record), _with_loops(record)
    for number, state in looped[: detail.parts]:
        rows = [
            (
                f"{names.of(link.cause)} {'raises' if link.sign > 0 else 'lowers'} "
                + ("itself" if link.cause == link.effect else names.of(link.effect)),
                _flows([_flow_name(flow, record, names) for flow in link.reactions], detail.names),
            )
            for link in state.loop_links or ()
        ]
        caption = f"A loop of state {number}: {names.listed(state.loop or [], detail.names)}"
        yield table(caption, {"link": "text", "through": "text"}, rows, most=detail.rows)
    if looped:
        yield Paragraph(_ON_LOOPS, quiet=True)


def _invasion_blocks(record: Record, detail: Detail) -> Iterator[AnyBlock]:
    names = Names(record)
    rows = [
        (
            str(number),
            names.listed(item.variables, detail.names),
            "yes" if item.grows else "no" if item.number and item.number < 1 else "not shown",
            f"R0 = {_cell(item.number)}" if item.is_r0 else _cell(item.number) or "not defined",
            _gains(item, record, names, detail.names),
        )
        for number, state in _numbered(record)
        for item in state.invasions or ()
    ]
    if rows:
        heads = {"state": "number", "a trace of": "text", "grows": "text"}
        columns = {**heads, "invasion number": "number", "gains": "text"}
        yield table("Invasion of the boundary states", columns, rows, most=detail.rows)
        yield Paragraph(_ON_INVASION, quiet=True)


class LinearizationView(View):
    def statements(self, record: Record, detail: Detail) -> Iterator[str]:
        # The tightest answers have no table of states to refer to.
        if not detail.rows:
            return
        for number, state in _with_loops(record)[:1]:
            yield _loop_sentence(record, number, state, detail)
        if text := _invasion_sentence(record, detail):
            yield text

    def state_rows(self, record: Record, detail: Detail) -> Iterator[StateRow]:
        if any(times := [slowest_time(state) for state in record.states or ()]):
            yield StateRow("slowest time (numerical)", [_cell(time) for time in times])

    def sections(self, record: Record, detail: Detail) -> Iterator[Section]:
        if detail.full and (
            blocks := [
                *_loop_blocks(record, detail),
                *_invasion_blocks(record, detail),
                *_eigenvalue_blocks(record),
            ]
        ):
            yield Section("linearization", "Near the stored states", blocks, 52)

    def marked_loops(self, record: Record) -> Iterator[MarkedLoop]:
        first = {tuple(s.loop or ()): number for number, s in reversed(_with_loops(record))}
        for loop in sorted(first, key=first.__getitem__)[:_MOST_MARKED]:
            yield MarkedLoop(loop, f"one set that is unstable by itself at state {first[loop]}")


VIEW = LinearizationView()
