"""Compare the folds and Hopf points of `--vary` with those of AUTO.

    python scripts/compare_auto.py [NUMBER:ID ...] [--objects DIR]

Each case is a curated BioModel and the id to vary. This needs gfortran, and AUTO's compiled
objects, which Debian's `auto-07p` provides. AUTO starts at each positive state of the stored
constants, and follows the file's equations in logarithms, with the conserved totals eliminated.
The status is 1 unless each finds the other's points, to four digits.
"""

import argparse
import math
import subprocess
import sys
import tempfile
from pathlib import Path

from data_folder import data_folder

from sbml_signcond import analyze
from sbml_signcond.findings.stored_states.evidence import stored_setting
from sbml_signcond.system.floats import to_float
from sbml_signcond.system.tape import Tape

CASES = ["3:reaction1.vi", "5:Reaction1.k6", "10:J0.V1", "26:M", "27:Km5", "35:Reaction1.gammaC"]
CASES += ["39:v1.Kch", "67:S0", "79:reaction_0.a", "98:v0", "99:parameter_0", "233:r1.k1", "257:k1"]
TOLERANCE = 5e-5
# A variable has run off if it is this many times the largest one at the start.
RUN_OFF = 100
KINDS = {"LP": "fold", "HB": "hopf"}
FORMS = {"plus": "{}+{}", "minus": "{}-{}", "times": "{}*{}", "divide": "{}/{}", "power": "{}**{}"}
FORMS |= {"exp": "exp({})", "log": "log({})"}
PROGRAM = """
subroutine func(ndim, u, icp, par, ijac, f, dfdu, dfdp)
  integer :: ndim, icp(*), ijac
  double precision :: u(ndim), par(*), f(ndim), dfdu(ndim, *), dfdp(ndim, *), v(0:{last})
{rates}
end
subroutine stpnt(ndim, u, par, t)
  integer :: ndim
  double precision :: u(ndim), par(*), t
{start}
  par(1) = 0
end
""" + "".join(f"subroutine {name}\nend\n" for name in ("bcnd", "icnd", "fopt", "pvls"))
CONSTANTS = """NDIM={size}, IPS=1, IRS=0, ILP=1, ICP=[1], ISP=2, ISW=1, JAC=0, MXBF=0
NMX=6000, NPR=6000, IID=0, ITMX=20, ITNW=7, NWTN=3, IADS=1, EPSL=1e-9, EPSU=1e-9, EPSS=1e-7
DS={step}, DSMIN=1e-7, DSMAX=0.05, RL0=-{reach}, RL1={reach}
"""


def double(value):
    return f"({to_float(value):.17e})".replace("e", "d")


def fortran(setting, name, state):
    """The equations file. Its one parameter is the logarithm of a factor on the stored value."""
    system, scales = setting.system, setting.scales
    if name in system.inputs(system.values_and_starts):
        raise SystemExit(f"Other values are computed from {name}, which this script cannot follow.")
    stored, size = system.values_and_starts[name], len(state)
    reduced = setting.reduced({index: math.log(x) for index, x in enumerate(state)})
    free = [index for index in range(size) if index not in reduced.laws]
    inputs = [*system.ids, "(varied)" if name in system.ids else name]
    tape = Tape([system.derivatives[index] for index in free], inputs, system.values)
    lines = [f"v({size}) = {double(stored)}*exp(par(1))"]
    lines += [f"v({index}) = exp(u({place}))" for place, index in enumerate(free, 1)]
    for pivot, law in reduced.laws.items():
        total = double(reduced.totals[pivot])
        for index, weight in law.items():
            if system.ids[index] == name:
                total += f" + {double(weight / scales[index])}*(v({size}) - {double(stored)})"
            if index != pivot:
                total += f" - {double(weight / scales[index])}*v({index})"
        lines.append(f"v({pivot}) = ({total})/{double(law[pivot] / scales[pivot])}")
    for slot, step in enumerate(tape.steps):
        if step.op == "num":
            lines.append(f"v({slot}) = {double(step.label)}")
        elif step.op != "input":
            lines.append(f"v({slot}) = " + FORMS[step.op].format(*(f"v({a})" for a in step.args)))
    pairs = enumerate(zip(tape.outputs, free, strict=True), 1)
    lines += [f"f({place}) = v({slot})/v({index})" for place, (slot, index) in pairs]
    start = (f"u({place}) = log({state[index]!r}_8)" for place, index in enumerate(free, 1))
    text = PROGRAM.format(last=len(tape.steps), rates="\n".join(lines), start="\n".join(start))
    return text, len(free)


def auto_points(setting, name, state, objects):
    """The kind and the value of each point on the branch through a state."""
    text, size = fortran(setting, name, state)
    stored, reach = to_float(setting.system.values_and_starts[name]), math.log(100)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.f90").write_text(text)
        build = ["gfortran", "-fopenmp", "-ffree-line-length-none", "-o", "model", "model.f90"]
        subprocess.run([*build, *objects.glob("*.o")], cwd=folder, check=True)
        for step in (0.01, -0.01):
            Path(folder, "fort.2").write_text(CONSTANTS.format(size=size, step=step, reach=reach))
            run = subprocess.run("./model", cwd=folder, capture_output=True, text=True, check=True)
            for row in map(str.split, run.stdout.splitlines()):
                if len(row) < 7 or row[2] not in KINDS:
                    continue
                # Where a variable runs off to infinity, rounding gives the branch false turns.
                has_run_off = max(map(float, row[6:])) > math.log(RUN_OFF * max(state))
                if abs(float(row[4])) < reach and not has_run_off:
                    yield KINDS[row[2]], stored * math.exp(float(row[4]))


def compare(case, objects):
    """Prints each point with its partner's relative distance, and says whether all have one."""
    number, name = case.split(":")
    path = data_folder() / "biomodels" / f"BIOMD{int(number):010d}.xml"
    result = analyze(path, vary=name, quick=True)
    sweep, setting = result.to_dict()["sweep"], stored_setting(result.network)
    ours = [(m["kind"], m["value"]) for m in sweep["landmarks"] if m["kind"] in KINDS.values()]
    (row,) = (r for r in sweep["rows"] if math.isclose(float(r["set"][name]), sweep["stored"]))
    states = [[float(x) for x in s["values"].values()] for s in row["states"] if s["positive"]]
    theirs = [point for x in states for point in auto_points(setting, name, x, objects)]

    def distance(point, others):
        gaps = (abs(value / point[1] - 1) for kind, value in others if kind == point[0])
        return min(gaps, default=math.inf)

    texts = [f"{kind} {x:.7g} ({distance((kind, x), theirs):.0e})" for kind, x in ours]
    lacking = {f"{p[0]} {p[1]:.5g}" for p in theirs if distance(p, ours) > TOLERANCE}
    print(case, ", ".join(texts), *(f"; only AUTO: {text}" for text in sorted(lacking)), flush=True)
    return bool(ours) and not lacking and all(distance(p, theirs) < TOLERANCE for p in ours)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="*", default=CASES)
    parser.add_argument("--objects", type=Path, default=Path("/usr/lib/auto-07p/lib"))
    arguments = parser.parse_args()
    agreeing = sum(compare(case, arguments.objects) for case in arguments.cases)
    print(f"{agreeing} of {len(arguments.cases)} cases agree.")
    return int(agreeing < len(arguments.cases))


if __name__ == "__main__":
    sys.exit(main())
