"""Runs libSBML and libRoadRunner on SBML files, and prints what they find as JSON."""

import json
import sys
from itertools import pairwise


def check(*paths):
    """For each file: libSBML's errors and warnings, and the names of the species."""
    import libsbml

    findings = []
    for path in paths:
        document = libsbml.readSBMLFromFile(path)
        document.checkConsistency()
        problems = [document.getError(i).getMessage() for i in range(document.getNumErrors())]
        names = [species.getName() for species in document.getModel().getListOfSpecies()]
        findings.append({"problems": problems, "names": names})
    return findings


def rewrite(path):
    """The file as libSBML saves it."""
    import libsbml

    return libsbml.writeSBMLToString(libsbml.readSBMLFromFile(path))


def load(path):
    """A simulator that reports time and each species, and the user's names of those."""
    import libsbml
    import roadrunner

    document = libsbml.readSBMLFromFile(path)
    species = list(document.getModel().getListOfSpecies())
    runner = roadrunner.RoadRunner(path)
    symbols = [s.getId() if s.getHasOnlySubstanceUnits() else f"[{s.getId()}]" for s in species]
    runner.timeCourseSelections = ["time", *symbols]
    return runner, [s.getName() for s in species]


def halt(path, trials):
    """For each stochastic run: the time of its last change, and the species left."""
    runner, names = load(path)
    runner.integrator = "gillespie"
    runner.integrator.variable_step_size = True
    runner.integrator.seed = 1
    runs = []
    for _ in range(int(trials)):
        runner.reset()
        rows = runner.simulate(0, 1e6).tolist()
        final = rows[-1][1:]
        time = max((b[0] for a, b in pairwise(rows) if a[1:] != b[1:]), default=0)
        runs.append({"time": time, "left": [name for name, count in zip(names, final, strict=True) if count]})
    return runs


def integrate(path, seconds):
    """The concentrations after this time."""
    runner, names = load(path)
    return dict(zip(names, runner.simulate(0, float(seconds), 2).tolist()[-1][1:], strict=True))


if __name__ == "__main__":
    commands = {command.__name__: command for command in (check, rewrite, halt, integrate)}
    json.dump(commands[sys.argv[1]](*sys.argv[2:]), sys.stdout)
