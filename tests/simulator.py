"""libroadrunner as the independent reading of an SBML file."""

import random
import warnings
from itertools import islice

import libsbml
import numpy as np
import roadrunner

from sbml_signcond.base.options import Options
from sbml_signcond.base.recursion import deep_recursion
from sbml_signcond.inputs import load
from sbml_signcond.network.writing import Written
from sbml_signcond.results.record import from_dict
from sbml_signcond.sbml.importer import Reader
from sbml_signcond.sbml.translation import Translation
from sbml_signcond.system import graph, serial
from sbml_signcond.system.floats import Floats
from sbml_signcond.system.sampling import Sampler

roadrunner.Logger.setLevel(roadrunner.Logger.LOG_FATAL)


def _is_clock(model, rule):
    ticks = libsbml.formulaToL3String(rule.getMath()) == "1"
    return ticks and model.getCompartment(rule.getVariable()) is None


def _undelayed(math):
    if math.getType() == libsbml.AST_FUNCTION_DELAY:
        return _undelayed(math.getChild(0))
    math = math.deepCopy()
    for place in range(math.getNumChildren()):
        math.replaceChild(place, _undelayed(math.getChild(place)), True)
    return math


class Simulator:
    """A file's equations, in which ids mean what they mean in SBML math.

    Unless it is taken `as_is`, the file loses its events and what libroadrunner cannot load.
    """

    def __init__(self, path, as_is=False, rules=()):
        """`rules` gives numbers in place of the math of some assignment rules."""
        self.document = libsbml.readSBMLFromFile(str(path))
        if not as_is:
            self._prepare()
        self.model, self.time = self.document.getModel(), 0
        for name, value in dict(rules).items():
            self.model.getRuleByVariable(name).setMath(libsbml.parseL3Formula(repr(value)))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            self.runner = roadrunner.RoadRunner(libsbml.writeSBMLToString(self.document))

    def _prepare(self):
        if self.document.getPlugin("comp") is not None:
            properties = libsbml.ConversionProperties()
            properties.addOption("flatten comp", True)
            properties.addOption("performValidation", False)
            self.document.convert(properties)
        model = self.document.getModel()
        model.getListOfEvents().clear()
        # A delay does not move a steady state.
        laws = (reaction.getKineticLaw() for reaction in model.getListOfReactions())
        for owner in [*model.getListOfRules(), *filter(None, laws)]:
            if "delay(" in (libsbml.formulaToL3String(owner.getMath()) or ""):
                owner.setMath(_undelayed(owner.getMath()))
        for parameter in model.getListOfParameters():
            if not parameter.isSetValue():
                parameter.setValue(1.0)

    def volume(self, name):
        """What the amount of a species is divided by in math."""
        species = self.model.getSpecies(name)
        if species is None or species.getHasOnlySubstanceUnits():
            return 1.0
        home = self.model.getCompartment(species.getCompartment())
        return 1.0 if home.getSpatialDimensionsAsDouble() == 0 else self.runner[home.getId()]

    def state(self, names):
        return {name: self.runner[name] / self.volume(name) for name in names}

    @property
    def clocks(self):
        rules = (rule for rule in self.model.getListOfRules() if rule.isRate() and rule.isSetMath())
        return [r.getVariable() for r in rules if _is_clock(self.model, r)]

    def set_time(self, time):
        for name in self.clocks:
            self.runner[name] += (time - self.time) * self.volume(name)
        self.runner.model.setTime(time)
        self.time = time

    def derivatives(self, state=None, amounts=()):
        """The ids in `amounts` stand for amounts, here and in `state`."""

        def unit(name):
            return 1.0 if name in amounts else self.volume(name)

        # A volume may depend on the state, so it is settled first.
        moving = amounts or any(self.model.getCompartment(name) for name in state or ())
        for name, value in [*(state or {}).items()] * (3 if moving else 1):
            self.runner[name] = value * unit(name)
        table = self.runner.getRatesOfChangeNamedArray()
        names = [name.removesuffix("'") for name in table.colnames]
        rates = dict(zip(names, table[0], strict=True))
        for name in names:
            species = self.model.getSpecies(name)
            if species and self.model.getRateRule(name) and not species.getHasOnlySubstanceUnits():
                # The rule is about the concentration, and the table about the amount.
                swelling = rates.get(species.getCompartment(), 0.0)
                rates[name] -= swelling * self.runner[name] / self.volume(name)
        return {name: rate / unit(name) for name, rate in rates.items()}


def turnover(network, state):
    """For each variable, the sum of the sizes of its terms: the scale of rounding errors."""
    fluxes = network.fluxes([state[name] for name in network.species])
    totals = dict.fromkeys(network.species, 0.0)
    for term, flux in zip(network.terms, fluxes, strict=True):
        for index, count in term.change.items():
            variable = network.variables[index]
            totals[variable.id] += abs(float(count * variable.scale)) * flux
    return totals


def held_simulator(network, path, simulator=None):
    """At the time that the note on held inputs gives, or at a very late one for limits."""
    simulator = simulator or Simulator(path)
    held = next((note.data for note in network.notes if note.code == "held_input"), {})
    simulator.set_time(float(held["time"][0]) if "time" in held else 0)
    if "at_limit" in held:
        if "at_time" in held:
            pairs = zip(held["at_time"], held["values"], strict=True)
            names = [label for label, value in pairs if value and label.isidentifier()]
            simulator = Simulator(path, rules=simulator.state(names))
        simulator.set_time(1e15)
    return simulator


def disagreements(network, path, simulator=None):
    """The ids whose derivatives differ at random positive states of the domain."""
    simulator, found = held_simulator(network, path, simulator), []
    nodes = Written(network.variables, network.factors).nodes
    points = Sampler(network.system, [nodes[index] for index in network.domain]).points
    amounts = {v.id for v in network.system.variables if v.volume}
    for point in islice(points(random.Random(0)), 2):
        state = dict(zip(network.species, point, strict=True))
        ours, theirs = network.rhs(state), simulator.derivatives(state, amounts)
        sizes = turnover(network, state)
        for name in {*ours, *theirs} - {*simulator.clocks}:
            a, b = ours.get(name, 0.0), theirs.get(name, 0.0)
            close = a == b or abs(a - b) <= 1e-7 * sizes.get(name, 0.0) + 1e-20
            if not close and np.isfinite([a, b]).any():
                found.append((name, a, b))
    return found


def witness_faults(record, paths):
    """What libsbml and libroadrunner find wrong with the two files of a witness."""
    faults, starts = [], []
    signed = {v.id for v in serial.load(from_dict(record).system).variables if v.signed}
    for path, state in zip(paths, record["evidence"]["witness"]["states"], strict=True):
        simulator = Simulator(path, as_is=True)
        start, rates = simulator.state(state["values"]), simulator.derivatives()
        starts.append(start)
        # Rounding is measured against what a change of each variable by 1% does.
        sizes = dict.fromkeys(rates, 0.0)
        for name, value in start.items():
            for other, rate in simulator.derivatives({**start, name: 1.01 * value}).items():
                # The change may leave the domain of a root.
                sizes[other] += np.nan_to_num(abs(rate - rates[other]))
        faults += [(n, rate) for n, rate in rates.items() if not abs(rate) <= 1e-6 * sizes[n]]
        faults += [name for name, value in start.items() if not (value > 0 or name in signed)]
        faults += ["events"] * simulator.model.getNumEvents()
    if all(abs(starts[1][name] - x) <= 1e-6 * abs(x) for name, x in starts[0].items()):
        faults.append("the states are equal")
    return faults


def system_of(path, at_time=None):
    options = Options.from_keywords(at_time=at_time)
    with deep_recursion():
        return Translation(Reader(load(path), options).model, options.at_time).system


def is_plain(system):
    """Whether libroadrunner gives derivatives: it has none beside a stoichiometry's rate rule."""
    odd = any(v.algebraic or v.kind == "stoichiometry" for v in system.variables)
    faulty = any(node.op == "fault" for node in graph.ordered(system.rates))
    return bool(system.flows) and not (odd or faulty)


def system_disagreements(path, time=0.75, simulator=None):
    """Like `disagreements`, for the system at one time. None if the file is no plain ODE."""
    system = system_of(path, time)
    if system.has_delays or not is_plain(system):
        return None
    simulator, generator, found = simulator or Simulator(path), random.Random(0), []
    simulator.set_time(time)
    roots = [graph.apply("abs", f.rate) for f in system.flows]
    floats = Floats([*system.derivatives, *roots], system.ids, system.values)
    scales = Floats([v.scale for v in system.variables], [], system.values).values([[]])[0]
    amounts = {v.id for v in system.variables if v.volume}
    for _ in range(2):
        point = [generator.uniform(0.2, 2) for _ in system.ids]
        values, jacobian = (part[0] for part in floats.jacobians(np.array([point])))
        theirs = simulator.derivatives(dict(zip(system.ids, point, strict=True)), amounts)
        for index, name in enumerate(system.ids):
            rates = zip(system.flows, values[len(point) :], strict=True)
            size = sum(abs(f.change[name]) * rate for f, rate in rates if name in f.change)
            size = size * scales[index] + np.nansum(abs(jacobian[index]) * point)
            a, b = values[index], theirs.get(name, 0.0)
            if not (abs(a - b) <= 1e-9 * size + 1e-17 or a == b or not np.isfinite([a, b]).any()):
                found.append((name, a, b))
    return found
