"""One run of another simulator, in a process of its own so that simulate.py can limit it.

Usage: simulate_peers.py PEER JOB.json. The last line printed is JSON: the seconds that the run alone
took, and the final counts.
"""

import json
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# Printed once the model is built.
READY = "ready"

Counts = dict[str, int]
# A prepared run, which gives the final counts.
Runner = Callable[[], Counts]


@dataclass(frozen=True)
class Job:
    """A network with a start. A propensity is its constant times the reactants' falling factorials."""

    start: Counts
    reactions: list[tuple[float, list[str], list[str]]]
    until: float
    sbml: str


def rebop(job: Job, *, sparse: bool) -> Runner:
    import rebop

    model = rebop.Gillespie()
    for constant, reactants, products in job.reactions:
        model.add_reaction(constant, reactants, products)

    def run() -> Counts:
        result = model.run(job.start, tmax=job.until, nb_steps=1, rng=1, sparse=sparse)
        return {name: int(result[name][-1]) for name in job.start}

    return run


def gillespy2(job: Job) -> Runner:
    import gillespy2

    model = gillespy2.Model(name="network")
    for name, count in job.start.items():
        model.add_species(gillespy2.Species(name=name, initial_value=count, mode="discrete"))
    for index, (constant, reactants, products) in enumerate(job.reactions):
        factors = [f"({name} - 1)" if name in reactants[:at] else name for at, name in enumerate(reactants)]
        reaction = gillespy2.Reaction(
            name=f"r{index}",
            reactants={name: reactants.count(name) for name in reactants},
            products={name: products.count(name) for name in products},
            propensity_function=" * ".join([f"{constant:.30f}", *factors]),
        )
        model.add_reaction(reaction)
    model.timespan(gillespy2.TimeSpan([0, job.until]))
    solver = gillespy2.SSACSolver(model=model)

    def run() -> Counts:
        result = solver.run(seed=1)
        return {name: int(result[name][-1]) for name in job.start}

    return run


def roadrunner(job: Job) -> Runner:
    import roadrunner

    # Its type stubs are wrong.
    model: Any = roadrunner.RoadRunner(job.sbml)
    model.setIntegrator("gillespie")
    model.integrator.seed = 1
    model.integrator.variable_step_size = False
    model.timeCourseSelections = ["time", *model.model.getFloatingSpeciesIds()]

    def run() -> Counts:
        model.reset()
        _, *amounts = model.simulate(0, job.until, 2)[-1]
        return dict(zip(job.start, map(round, amounts), strict=True))

    return run


def batss(job: Job) -> Runner:
    import batss

    species = dict(zip(job.start, batss.species(" ".join(job.start)), strict=True))
    start = {species[name]: count for name, count in job.start.items()}
    volume = sum(job.start.values())
    # Written for the majority network: batss divides by the volume itself.
    rule = [
        (species[a] + species[b] >> species[c] + species[d]).k(constant * volume)
        for constant, (a, b), (c, d) in job.reactions
    ]

    def run() -> Counts:
        simulation = batss.Simulation(start, rule, seed=1)
        simulation.run(job.until, history_interval=job.until, stopping_interval=job.until, timer=False)
        return {name: int(simulation.config_dict.get(species[name], 0)) for name in job.start}

    return run


PEERS: dict[str, Callable[[Job], Runner]] = {
    "rebop dense": lambda job: rebop(job, sparse=False),
    "rebop sparse": lambda job: rebop(job, sparse=True),
    "GillesPy2": gillespy2,
    "libRoadRunner": roadrunner,
    "batss": batss,
}


def main() -> None:
    """Time a peer. A quick one gets several tries, and its best counts."""
    run = PEERS[sys.argv[1]](Job(**json.loads(Path(sys.argv[2]).read_text())))
    print(READY, flush=True)
    times: list[float] = []
    while len(times) < 5 and sum(times) < 1:
        began = time.perf_counter()
        final = run()
        times.append(time.perf_counter() - began)
    print(json.dumps({"seconds": min(times), "final": final}))


if __name__ == "__main__":
    main()
