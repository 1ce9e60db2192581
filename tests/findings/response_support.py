"""Responses as libroadrunner gives them, by finite differences of its rates and initial values."""

from collections import Counter

import libsbml
import numpy as np
import roadrunner
from scipy.linalg import null_space

from sbml_signcond import read_sbml
from sbml_signcond.results.record import to_dict
from tests.simulator import Simulator, held_simulator

STEP = 1e-5


class Experiment:
    """A file whose values are set as a modeller sets them, so that what it computes follows."""

    def __init__(self, path, species):
        self.species, self.simulator = species, Simulator(path)
        self.path, self.network, self.present = path, read_sbml(path), {}

    def load(self, names):
        """Give each of these values a factor, in an initial assignment."""
        document = self.simulator.document
        assert document.getLevel() > 2 or document.setLevelAndVersion(2, 4, False)
        model, self.factors, self.zeros = document.getModel(), {}, set()
        for number, name in enumerate(names):
            factor = model.createParameter()
            factor.setId(f"factor_{number}_")
            factor.setValue(1.0)
            factor.setConstant(True)
            self.factors[name] = factor.getId()
            key = _made_global(model, name) if "." in name else name
            if (assignment := model.getInitialAssignment(key)) is None:
                formula = _stored(model, key)
                assignment = model.createInitialAssignment()
                assignment.setSymbol(key)
            else:
                formula = libsbml.formulaToL3String(assignment.getMath())
            text = f"({formula}) * {factor.getId()}"
            if name in self.species and self.simulator.runner[name] == 0:
                self.zeros.add(name)
                factor.setValue(0.0)
                text = factor.getId()
            assignment.setMath(libsbml.parseL3FormulaWithModel(text, model))
        # Without an assignment, libroadrunner keeps an amount where the file gives a concentration.
        for species in model.getListOfSpecies():
            key, rule = species.getId(), model.getAssignmentRule(species.getId())
            if species.isSetInitialConcentration() and not (
                rule or model.getInitialAssignment(key)
            ):
                assignment = model.createInitialAssignment()
                assignment.setSymbol(key)
                assignment.setMath(libsbml.parseL3FormulaWithModel(_stored(model, key), model))
        self.runner = roadrunner.RoadRunner(libsbml.writeSBMLToString(document))
        self.simulator.runner, self.simulator.model = self.runner, model
        held = (note.data for note in self.network.notes if note.code == "held_input")
        self.is_timed = any(held)

    def start(self, factors):
        """The initial amounts, or values of what is no species."""
        for name, key in self.factors.items():
            usual = float(name not in self.zeros)
            if self.present.get(name, usual) != factors.get(name, usual):
                self.runner.model[f"init({key})"] = factors.get(name, usual)
        self.present = factors
        self.runner.resetAll()
        self.simulator.time = 0
        if self.is_timed:
            held_simulator(self.network, self.path, self.simulator)
        return np.array([self.runner[name] for name in self.species])

    def rates(self, amounts):
        for name, amount in zip(self.species, amounts, strict=True):
            self.runner[name] = amount
        found = self.simulator.derivatives(amounts=self.species)
        return np.array([found[name] for name in self.species])

    def values(self, amounts):
        """What the claims are about: concentrations, but amounts in a changing compartment."""
        self.rates(amounts)
        variables = self.network.system.variables
        sizes = [1.0 if v.volume else self.simulator.volume(v.id) for v in variables]
        return amounts / sizes

    def laws(self, amounts, random):
        """Whatever the simulator's own rates conserve."""
        size = len(amounts)
        rows = np.array(
            [self.rates(amounts * random.uniform(0.8, 1, size)) for _ in range(3 * size)]
        )
        scales = np.maximum(abs(rows).max(0), 1e-300)
        return (null_space(rows / scales, 1e-11) / scales[:, None]).T

    def responses(self, factors, random):
        """For each value the relative changes, at a stable positive state. None without one."""
        self.start(factors)
        self.runner.integrator.relative_tolerance = 1e-9
        self.runner.integrator.maximum_num_steps = 3000
        for _ in range(3):
            self.runner.simulate(self.runner.model.getTime(), self.runner.model.getTime() + 1e6, 2)
        state = np.array([self.runner[name] for name in self.species])
        if not state.min() > 1e-7 * state.max():
            return None
        self.start(factors)
        steps = np.diag(state * STEP)
        slopes = (
            np.array([self.rates(state + s) - self.rates(state - s) for s in steps]).T / STEP / 2
        )
        sizes, laws = abs(slopes).max(1), self.laws(state, random)
        if len(laws) != len(state) - self.network.rank or not sizes.min() > 0:
            return None
        growth = sorted(np.linalg.eigvals(slopes / state), key=abs)[len(laws) :]
        laws /= abs(laws * state).max(1, initial=0)[:, None]
        matrix = np.vstack([slopes / sizes[:, None], laws * state])
        is_steady = (abs(self.rates(state)) < 1e-9 * sizes).all()
        if not is_steady or np.real(growth).max() >= 0 or np.linalg.cond(matrix) > 1e5:
            return None
        found, values = {}, self.values(state)
        for name in self.factors:
            sides = []
            # An initial value that is zero is raised by a share of the least amount.
            size = state.min() / self.simulator.volume(name) if name in self.zeros else 0
            for step in (STEP, -STEP):
                factor = step * size or factors.get(name, 1.0) * (1 + step)
                initial = self.start({**factors, name: factor})
                # In another volume, the same concentrations are nearer to the new steady state.
                near = state * values / self.values(state)
                # A conversion factor changes the weights of the laws too.
                gap = self._weights(laws, near, random) @ (near - initial)
                sides.append(self._moved(matrix, np.r_[self.rates(near) / sizes, gap], near))
            found[name] = np.log(sides[0] / sides[1]) / STEP / 2
        return found

    def _weights(self, laws, state, random):
        if not (len(laws) and _has_conversion(self.simulator.model)):
            return laws
        fresh = self.laws(state, random)
        return laws @ np.linalg.pinv(fresh) @ fresh

    def _moved(self, matrix, residuals, state):
        """The values after one step of Newton's method."""
        return self.values(state * (1 - np.linalg.lstsq(matrix, residuals, rcond=None)[0]))


def _has_conversion(model):
    species = model.getListOfSpecies()
    return model.isSetConversionFactor() or any(s.isSetConversionFactor() for s in species)


def _stored(model, key):
    """A value as math means it."""
    if (species := model.getSpecies(key)) is None:
        item = model.getCompartment(key)
        return repr(item.getSize() if item else model.getParameter(key).getValue())
    home = species.getCompartment()
    is_amount = species.getHasOnlySubstanceUnits()
    if species.isSetInitialAmount():
        return repr(species.getInitialAmount()) + ("" if is_amount else f" / {home}")
    return repr(species.getInitialConcentration()) + (f" * {home}" if is_amount else "")


def _made_global(model, name):
    reaction, local = name.split(".")
    law, key = model.getReaction(reaction).getKineticLaw(), f"{reaction}_{local}_"
    parameter = model.createParameter()
    parameter.setId(key)
    parameter.setValue(law.getParameter(local).getValue())
    parameter.setConstant(True)
    (law.removeLocalParameter if model.getLevel() > 2 else law.removeParameter)(local)
    math = law.getMath().deepCopy()
    math.renameSIdRefs(local, key)
    law.setMath(math)
    return key


def trial(path, record, draws, spread=5.0):
    """Count the claims and sensitivities that libroadrunner confirms, and list those that fail.

    The first draw has the stored values. The others multiply each by up to `spread`.
    """
    record = record if isinstance(record, dict) else to_dict(record)
    table, proofs = record["responses"], record["response_proofs"]
    species = [item["id"] for item in record["network"]["species"]]
    names = [name for name in table if name not in proofs.get("unfollowed", ())]
    experiment, random = Experiment(path, species), np.random.default_rng(0)
    experiment.load(names)
    counts, faults = Counter(), []
    for draw in range(draws):
        moved = [name for name in names if draw and name not in experiment.zeros]
        factors = {name: spread ** random.uniform(-1, 1) for name in moved}
        try:
            found = experiment.responses(factors, random)
        except (RuntimeError, np.linalg.LinAlgError, ValueError):
            found = None
        counts["states"] += found is not None
        stored = proofs.get("sensitivities", []) if not draw else []
        for name, changes in (found or {}).items():
            noise = 1e-4 * max(1, abs(changes).max())
            for key, change in zip(species, changes, strict=True):
                seen = "0" if abs(change) < noise else "+" if change > 0 else "-"
                if (sign := table[name][key]) and seen not in (sign, "0"):
                    faults.append((name, key, sign, change, draw))
                counts["confirmed"] += sign == seen
                counts["too small to see"] += sign in ("+", "-") and seen == "0"
            rows = [state["variables"][name] for state in stored if name in state["variables"]]
            if rows:
                ours = np.array([[row.get(key, 0) for key in species] for row in rows])
                counts["sensitivities"] += len(species)
                if abs(ours - changes).max(1).min() > 10 * noise:
                    faults.append((name, "sensitivities", ours.tolist(), changes.tolist()))
    return counts, faults
