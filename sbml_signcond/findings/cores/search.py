"""The cores of a model, each with its verdict, and what to hold in their place."""

from collections.abc import Iterator
from functools import partial

from msgspec import structs

from sbml_signcond import deadline
from sbml_signcond.errors import UndecidedError
from sbml_signcond.findings.context import SearchContext
from sbml_signcond.findings.cores import enumeration, supply
from sbml_signcond.findings.cores.evidence import Boundary, Core, as_record
from sbml_signcond.findings.stored_states.search import add_states
from sbml_signcond.network import Network, serial
from sbml_signcond.network.notes import make_note
from sbml_signcond.network.switches import has_branches
from sbml_signcond.network.terms import Exponential, Sum
from sbml_signcond.network.zeros import fates
from sbml_signcond.proofs.labels import ids, labelled
from sbml_signcond.results.record import Record
from sbml_signcond.system import serial as systems
from sbml_signcond.verdicts import readings
from sbml_signcond.verdicts.decision import Decision

# A model has up to eight cores, which together should cost no more than a verdict.
_TRIES, _MOST_POLISHED = 0.25, 12
_GAPS = {
    "events": "events change it",
    "held_input": "its inputs vary before they are held",
    "domain": "a difference in its domain may run out",
    "may_turn_negative": "some species may be used even at zero",
    "delays": "it has delays",
}


def search(context: SearchContext) -> None:
    record = context.record
    # Cores are what is left of a model whose fluxes cannot balance.
    if record.may_be_steady:
        why = "the fluxes could balance but for the values that the laws share"
        record.note("no_core", f"No core is sought, as {why}.")
        return
    if any(variable.algebraic for variable in context.network.variables):
        record.cores = []
        record.note("no_core", "No core is sought in a model with an algebraic rule.")
    else:
        _CoreAnalysis(context).run()
    _advise(context)


def _advise(context: SearchContext) -> None:
    """Say which option would give the model a steady state, having tried it."""
    record, reader = context.record, context.reader
    if reader and (proof := record.evidence.monotone_quantity):
        is_pruned = any(not core.zero for core in record.cores or ())
        differs = partial(readings.is_not_none, context.network.reading)
        hints = reader.hints.for_none(context.network, proof.y or (), differs, is_pruned)
        if not hints and record.boundary and not record.boundary.supply:
            hints = reader.hints.for_absent(record.boundary.never_made, differs)
        record.message = " ".join(hints) or None


class _CoreAnalysis:
    """Lists the cores and decides each. The record has each as soon as it is known."""

    def __init__(self, context: SearchContext) -> None:
        self._record, self._network, self._reader = context.record, context.network, context.reader
        self._step = context.step

    def run(self) -> None:
        with self._step("The search for cores"):
            self._cores()
        with self._step("The search for what to hold"):
            self._supply()

    def _cores(self) -> None:
        record, network = self._record, self._network
        search, held = enumeration.search(network), list[str]()
        unbounded = ids(network, enumeration.unbounded(search.remainder))
        if holding := enumeration.search_holding(search):
            held, search = holding
            note = make_note("held_in_cores", ids=held)
            record.note(note.code, note.message, note.data)
        found = sorted(
            search.found, key=lambda item: (len(item.face.zeros), sorted(item.face.zeros))
        )
        model = search.remainder.model
        record.cores = []
        record.boundary = Boundary(
            never_made=ids(model, search.remainder.never),
            complete=False,
            declined=search.declined,
            lenient=search.remainder.lenient,
            lasting=[labelled(model.species, weights) for weights in search.lasting],
            unbounded=unbounded,
            held=held,
        )
        for item in found:
            self._decide(item)
        record.boundary = structs.replace(record.boundary, complete=search.complete)
        gaps = "; ".join(self._gaps(search))
        if not found:
            unseen = f" The model may still settle, as {gaps}." if gaps else ""
            record.note("no_core", f"No core was found. {search.why_none()}{unseen}")
        elif gaps:
            record.note("other_zeros", f"The model may settle outside the cores listed: {gaps}.")

    def _gaps(self, search: enumeration.CoreSearch) -> Iterator[str]:
        """Why a steady state of the file might lack the zeros of every core."""
        network, remainder = self._network, search.remainder
        if not search.complete:
            yield "the list was cut short"
        if search.declined and search.found:
            yield "some sets of zeros could not be read"
        # Where nothing has to run out, only what is never made could be wrong.
        if any(item.face.zeros == remainder.never for item in search.found):
            if remainder.never:
                yield from (_GAPS[c] for c in ("events", "held_input") if c in self._record.notes)
            return
        yield from (text for code, text in _GAPS.items() if code in self._record.notes)
        smooth = all(isinstance(factor, Sum | Exponential) for factor in network.factors)
        if has_branches(network) or not (smooth or network.domain):
            yield "some rates have branches or functions whose zeros are not all known"
        if any(fate.pole for fate in fates(remainder.network, remainder.optional)):
            yield "some rates divide by what may run out"

    def _decide(self, found: enumeration.CoreCandidate) -> None:
        record, face, species = self._record, found.face, found.face.model.species
        drifts = dict(enumeration.drifts(face))
        core = Core(
            zero=ids(face.model, face.zeros),
            growing=ids(face.model, (i for i, y in drifts.items() if y[i] > 0)),
            verdict="at_rest",
            falling=ids(face.model, (i for i, y in drifts.items() if y[i] < 0)),
            unread=ids(face.model, face.unread),
            drifts={species[i]: labelled(species, y) for i, y in drifts.items()},
            point=labelled(species, found.point),
            start=labelled(species, found.start),
            gained_laws=face.gained_laws(None),
        )
        earlier = record.cores or []
        if not face.form.edges.terms:
            record.cores = [*earlier, core]
            return
        shown: list[Decision] = []
        with self._step(f"The verdict of core {len(earlier) + 1}"), deadline.sparing(_TRIES):
            readings.decide(face.form.network, shown.append)
            # A narrower reading without steady states leaves the core of the widest undecided.
            if all(decision.conclusion[0] == "none" for decision in shown):
                shown.append(widest := Decision(face.form.network))
                widest.run()
        shown = [decision for decision in shown if decision.conclusion[0] != "none"]
        if not shown:
            raise UndecidedError("A core could not be decided.")
        # The first witness is the one that is written out.
        is_first = all(core.verdict != "multiple" for core in earlier)
        is_small = len(shown[-1].network.variables) <= _MOST_POLISHED
        if shown[-1].conclusion[0] == "multiple" and is_first and is_small:
            with self._step("The search for a better witness"):
                shown[-1].improve_witness()
        record.cores = [*earlier, core := _decided(core, found, shown[-1])]
        # Where nothing else moves or switches, the model's own states include the core's.
        is_apart = drifts or face.model is not self._network or has_branches(face.model)
        if is_apart and not earlier and (placed := face.placed(shown[-1].network, found.point)):
            with self._step("The search for the core's states"):
                record.cores = [_with_states(record, core, placed)]

    def _supply(self) -> None:
        record, reader = self._record, self._reader
        if record.boundary is None or reader is None:
            return
        never = record.boundary.never_made
        settles = (core.zero == never and not core.falling for core in record.cores or ())
        if record.cores and all(settles) and not record.boundary.held:
            return

        def works(names: list[str]) -> bool:
            held = reader.hints.attempt(hold=(*reader.options.hold, *names))
            return held is not None and readings.is_not_none(self._network.reading, held)

        found = supply.search(self._network, not reader.opens_zeros(reader.options), works)
        record.boundary = structs.replace(record.boundary, supply=found)


def _with_states(record: Record, core: Core, placed: Network) -> Core:
    view = as_record(record, core)
    add_states(view, placed)
    if view.states is None or view.stored is None or view.stored.missing:
        return core
    states = [state for state in view.states if state.is_beyond or not state.negative]
    return structs.replace(core, states=states, stored=view.stored)


def _decided(core: Core, found: enumeration.CoreCandidate, decision: Decision) -> Core:
    network, evidence = decision.network, decision.evidence
    verdict, method = decision.conclusion
    caveats = {note.code: note for note in network.notes if note.code != "switched_off"}
    caveats |= evidence.witness.notes if evidence.witness and verdict == "multiple" else {}
    return structs.replace(
        core,
        verdict=verdict,
        method=method,
        gained_laws=found.face.gained_laws(network),
        caveats={code: note.message for code, note in caveats.items()},
        caveat_data={code: note.data for code, note in caveats.items() if note.data},
        system=systems.dump(network.system),
        network=serial.dump(network),
        evidence=evidence,
        scope=found.face.scope(network, evidence),
    )
