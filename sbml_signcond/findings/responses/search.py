"""Finds the signs of the responses: by structure first, then by the level test, layer by layer."""

from collections.abc import Sequence
from contextlib import suppress
from random import Random

from msgspec.structs import replace

from sbml_signcond import deadline
from sbml_signcond.errors import UsageError
from sbml_signcond.findings.context import SearchContext
from sbml_signcond.findings.responses import deduction
from sbml_signcond.findings.responses.adaptation import adapting
from sbml_signcond.findings.responses.chains import LinkChain
from sbml_signcond.findings.responses.deduction import DIRECTIONS, IndexedImplication
from sbml_signcond.findings.responses.equations import Layer, ResponseEquations, obstacle
from sbml_signcond.findings.responses.evidence import Implication, ResponseProofs
from sbml_signcond.findings.responses.inputs import RaisedValues, reshaping
from sbml_signcond.findings.responses.queries import Questioner, Subsystem
from sbml_signcond.findings.responses.sensitivities import at_stored_states
from sbml_signcond.network import Network
from sbml_signcond.network.serial import Vector
from sbml_signcond.proofs.claims import FaultError, given, require
from sbml_signcond.proofs.family import FamilyMember, stable_member
from sbml_signcond.proofs.labels import labelled
from sbml_signcond.results.record import Record
from sbml_signcond.sbml.importer import resolve
from sbml_signcond.signs.cones import Cone

# In variables: a model that is asked as a whole, and in a larger one the first layers that are.
_WHOLE, _FIRST_LAYERS = 30, 6
_MEMBERS = 30


def search(context: SearchContext) -> None:
    record, network = context.record, context.network
    shown = record.options.show
    if shown and context.reader:
        with suppress(UsageError):
            shown = resolve(context.reader.model, shown, "show")
    values = None
    with context.step("The sensitivities"):
        values = RaisedValues(network)
        values.unfollowed |= reshaping(network.system, values.ids, Random(0))
        record.responses = {name: dict.fromkeys(network.species) for name in values.ids}
        record.response_proofs = proofs = ResponseProofs(stopped_early=True, shown=shown)
        found = at_stored_states(record, network, values)
        record.response_proofs = replace(proofs, sensitivities=found)
    if values and record.response_proofs:
        with context.step("The signs of the responses"):
            try:
                _add_signs(record, network, values)
            except FaultError as why:
                proofs = record.response_proofs
                record.response_proofs = replace(proofs, why=str(why), stopped_early=False)


def _add_signs(record: Record, network: Network, values: RaisedValues) -> None:
    """Raises `FaultError`, with the reason, if nothing can be claimed."""
    why = obstacle(record, network)
    require(why is None, str(why))
    equations = ResponseEquations(network, values)
    member = _stable_member(equations.network)
    is_stable = any(state.positive and state.stability == "stable" for state in record.states or ())
    require(member or is_stable, "no positive steady state is shown to be stable, at any values")
    asker, is_finished = _LayerSearch(equations), False
    # Structure alone settles the zeros, and has to be known before the time can run out.
    deduction.deduce(equations, [])
    try:
        with deadline.limit(deadline.remaining() * 0.8):
            asker.run(member)
        is_finished = not asker.questioner.gave_up
    finally:
        proofs = given(record.response_proofs, "response_proofs")
        proofs = replace(proofs, scope=values.scope, member=member, stopped_early=not is_finished)
        _record(record, equations, asker.questioner.implications, proofs)


def _stable_member(network: Network) -> FamilyMember | None:
    _, flux = Cone(network.rows, len(network.terms)).partition()
    require(len(flux) == len(network.terms), "the fluxes cannot balance")
    return stable_member(network, flux, deadline.tries(_MEMBERS))


class _LayerSearch:
    """Follows each input downstream. What a layer does with given signs is asked only once."""

    def __init__(self, equations: ResponseEquations) -> None:
        self._equations, self.questioner = equations, Questioner(equations)
        self._parts: dict[tuple[Layer, ...], Subsystem] = {}
        self._chains: dict[Layer, LinkChain] = {}
        self._answers: dict[object, dict[int, int]] = {}

    def run(self, member: FamilyMember | None) -> None:
        inputs = [index for index, (first, _) in self._equations.alike.items() if index == first]
        known = {raised: self._follow(raised) for raised in inputs}
        size = self._equations.size
        unsettled = [raised for raised in inputs if len(known[raised]) < size]
        if not (member and unsettled and size <= _WHOLE):
            return
        whole = self._part(self._equations.layers)
        if critical := self.questioner.always_critical(whole):
            for raised, signs in self._equations.responses_at(member, unsettled).items():
                asked = {i: signs[i] for i in sorted(critical - known[raised].keys()) if signs[i]}
                self.questioner.prove_by_cofactor(whole, raised, asked)

    def _part(self, layers: Sequence[Layer]) -> Subsystem:
        if (key := tuple(layers)) not in self._parts:
            self._parts[key] = Subsystem(self._equations, layers)
        return self._parts[key]

    def _follow(self, raised: int) -> dict[int, int]:
        deadline.check()
        known = dict.fromkeys(self._equations.unmoved(raised), 0)
        if self._equations.size <= _WHOLE:
            return known | self._ask(self._equations.layers, raised, known)
        layers = [layer for layer in self._equations.layers if not layer.variables <= known.keys()]
        # Near the input, signs alone would lose what cancels, as in adaptation.
        count = 1
        while count < len(layers) and _width(layers[: count + 1]) <= _FIRST_LAYERS:
            count += 1
        for group in [layers[:count], *([layer] for layer in layers[count:])]:
            if _width(group) <= _WHOLE:
                known |= self._ask(group, raised, known)
                continue
            if group[0] not in self._chains:
                self._chains[group[0]] = LinkChain(self._equations, group[0], self.questioner)
            for link, uses in self._chains[group[0]].route(raised):
                known |= self._ask(link, raised, known, uses)
        return known

    def _ask(
        self,
        layers: Sequence[Layer],
        raised: int,
        known: dict[int, int],
        uses: Sequence[IndexedImplication] = (),
    ) -> dict[int, int]:
        asked = sorted({i for layer in layers for i in layer.variables if i not in known})
        if not asked:
            return {}
        part = self._part(layers)
        signs = {index: known[index] for index in sorted(part.reads) if index in known}
        cause = raised if raised in part.reads else None
        if (key := (part, cause, *uses, *signs.items())) not in self._answers:
            self._answers[key] = self.questioner.fixed_signs(part, cause, signs, asked, uses)
        return self._answers[key]


def _width(layers: Sequence[Layer]) -> int:
    return sum(len(layer.variables) for layer in layers)


def _record(
    record: Record,
    equations: ResponseEquations,
    implications: Sequence[IndexedImplication],
    proofs: ResponseProofs,
) -> None:
    species, inputs = equations.species, {index: name for name, index in equations.inputs.items()}
    numbers: dict[tuple[object, ...], int] = {}
    places = {item: place for place, item in enumerate(implications)}
    balances: list[Vector] = []
    written = []
    for item in implications:
        keys = [tuple(sorted(vector.items())) for vector in item.balances]
        for key, vector in zip(keys, item.balances, strict=True):
            if key not in numbers:
                numbers[key] = len(balances)
                balances.append(labelled(equations.network.term_ids, vector))
        written.append(
            Implication(
                {species[index]: DIRECTIONS[sign] for index, sign in item.then.items()},
                [numbers[key] for key in keys],
                list(item.laws),
                None if item.raised is None else inputs[item.raised],
                {species[index]: DIRECTIONS[sign] for index, sign in item.given.items()},
                item.by_cofactor,
                [places[used] for used in item.uses],
            )
        )
    unfollowed = [name for name in equations.inputs if name not in equations.followed]
    proofs = replace(proofs, balances=balances, implications=written, unfollowed=unfollowed)
    table = deduction.as_table(equations, deduction.deduce(equations, implications))
    record.responses, record.response_proofs = table, proofs
    # The signs are kept even if the time runs out here.
    record.response_proofs = replace(proofs, adapting=adapting(equations, table))
