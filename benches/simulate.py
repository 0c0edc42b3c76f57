"""Exact stochastic simulation beside rebop, GillesPy2, libRoadRunner and batss, and its scaling."""

import json
import os
import statistics
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

from common import Run, crnc, run, table
from simulate_peers import READY, Counts, Job

PEER_SECONDS = 20
PEER_KILOBYTES = 4_000_000
EVENTS = "events"

MAJORITY = ("-e", "A + B -> 2 U; A + U -> 2 A; B + U -> 2 B")
GENE = ("-e", "Off <=> On; On -> On + M [k = 10]; M -> [k = 1]; M -> M + P [k = 5]; P ->")
PARITY = ("-e", "x < y and x % 2 == 1", "--construction", "reference")
MODULO = ("-e", "x % 199 == 3", "--construction", "reference")
GILLESPIE = ("rebop dense", "rebop sparse", "GillesPy2", "libRoadRunner")


@dataclass(frozen=True)
class Case:
    title: str
    source: Sequence[str]
    start: Counts
    until: float
    peers: Sequence[str]


CASES = [
    Case("majority, 3 reactions, 1e6 molecules", MAJORITY, {"A": 510_000, "B": 490_000}, 10, GILLESPIE),
    Case("43 reactions, 1e6 molecules", PARITY, {"x": 500_001, "y": 500_002, "F": 1}, 20, GILLESPIE),
    Case("19,902 reactions, 1e4 molecules", MODULO, {"x": 10_000, "F": 1}, 20, GILLESPIE),
    Case("one gene, 6 reactions, about 30 molecules", GENE, {"Off": 1}, 50_000, GILLESPIE),
    Case("majority, 3 reactions, 1e8 molecules", MAJORITY, {"A": 51_000_000, "B": 49_000_000}, 10, ["batss"]),
]


def assignments(start: Counts) -> str:
    return ",".join(f"{name}={count}" for name, count in start.items())


def fastest(*arguments: str, tries: int = 5) -> Run:
    """The quickest of several runs of `crnc simulate` on one core."""
    runs = (crnc("simulate", *arguments, "--seed", "1", "--json", threads=1) for _ in range(tries))
    return min(runs, key=lambda done: done.seconds)


def job_of(case: Case, network: Path) -> tuple[Job, dict[str, str]]:
    """The case as the peers take it, and the plain name that they know each species by."""
    parsed = json.loads(crnc("compile", str(network), "--emit", "json").stdout)
    plain = {name: f"S{index}x" for index, name in enumerate(parsed["species"])}
    volume = sum(case.start.values())
    reactions = []
    for reaction in parsed["reactions"]:
        reactants, products = (
            [plain[name] for name, count in reaction[side].items() for _ in range(count)]
            for side in ("reactants", "products")
        )
        reactions.append((reaction["rate"] * volume ** (1 - len(reactants)), reactants, products))
    sbml = crnc("compile", str(network), "--emit", "sbml", "--input", assignments(case.start)).stdout
    start = {plain[name]: case.start.get(name, 0) for name in plain}
    return Job(start, reactions, case.until, sbml), plain


def run_peer(peer: str, job: Job, folder: Path) -> dict[str, Any] | str:
    """What a peer measured, or where it was when its time ran out."""
    (folder / "job.json").write_text(json.dumps(asdict(job)))
    limits = [
        "env",
        f"TMPDIR={folder}",
        "prlimit",
        f"--as={PEER_KILOBYTES * 1000}",
        "timeout",
        str(PEER_SECONDS),
    ]
    worker = [sys.executable, str(Path(__file__).with_name("simulate_peers.py"))]
    done = run([*limits, *worker, peer, str(folder / "job.json")], threads=1, folder=folder)
    if done.code == 124:
        return f"still {'running' if READY in done.stdout else 'building its model'} after {PEER_SECONDS} s"
    if done.code != 0:
        raise RuntimeError(f"{peer} exited with {done.code}:\n{done.stderr[-2000:]}")
    result: dict[str, Any] = json.loads(done.stdout.splitlines()[-1])
    return result


def check_same_work(peer: str, theirs: Counts, ours: Sequence[Counts]) -> None:
    """Each of a peer's final counts must lie within the spread of crnc's trials."""
    for name, count in theirs.items():
        sample = [trial[name] for trial in ours]
        mean = statistics.mean(sample)
        if abs(count - mean) > 6 * statistics.stdev(sample) + 3:
            raise RuntimeError(f"{peer} ends with {count} of {name}, and crnc with {mean} on average")


def compare(case: Case, folder: Path) -> list[list[str]]:
    network = folder / "network.crn"
    crnc("compile", *case.source, "--no-check", "-o", str(network))
    job, plain = job_of(case, network)
    arguments = [str(network), "--input", assignments(case.start), "--until", str(case.until)]
    trials = json.loads(crnc("simulate", *arguments, "--seed=2", "--trials=40", "--json").stdout)["trials"]
    ours = [{EVENTS: t["steps"]} | {plain[name]: count for name, count in t["final"].items()} for t in trials]
    best = fastest(*arguments)
    single = fastest(*arguments, "--batching", "never", tries=1 if trials[0]["steps"] > 1e8 else 5)
    title = f"{case.title}: {trials[0]['steps']:.2g} events"
    body = [[title, "crnc", f"{best.seconds:.4f}", ""]]
    body.append(["", "crnc without batches", f"{single.seconds:.4f}", f"{single.seconds / best.seconds:.1f}"])
    for peer in case.peers:
        result = run_peer(peer, job, folder)
        if isinstance(result, str):
            body.append(["", peer, result, ""])
            continue
        check_same_work(peer, result["final"], ours)
        body.append(["", peer, f"{result['seconds']:.4f}", f"{result['seconds'] / best.seconds:.1f}"])
    if "rebop sparse" in case.peers:
        # Once more, untimed, with a species that counts the events.
        counting = [(constant, before, [*after, EVENTS]) for constant, before, after in job.reactions]
        result = run_peer(
            "rebop sparse", replace(job, start=job.start | {EVENTS: 0}, reactions=counting), folder
        )
        if isinstance(result, str):
            raise RuntimeError(f"rebop, counting its events, was {result}")
        check_same_work("rebop", result["final"], ours)
    return body


def scaling(folder: Path) -> list[list[str]]:
    """Whole runs to the halt, with their trajectories written."""
    files = ["--csv", str(folder / "run.csv"), "--plot", str(folder / "run.svg")]
    body = []
    for batching, powers in [("auto", [6, 7, 8, 10, 12]), ("never", [6, 7])]:
        for power in powers:
            start = assignments({"A": 51 * 10 ** (power - 2), "B": 49 * 10 ** (power - 2)})
            done = fastest(*MAJORITY, "--input", start, "--batching", batching, *files, tries=2)
            steps = json.loads(done.stdout)["trials"][0]["steps"]
            body.append(
                [f"1e{power}", batching, f"{steps:.2g}", f"{done.seconds:.3f}", f"{done.megabytes:.1f}"]
            )
    return body


def main() -> None:
    # GillesPy2 builds its solver with the scons that lies beside this Python.
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    peers = ", ".join(f"{name} {version(name)}" for name in ["rebop", "GillesPy2", "libRoadRunner", "batss"])
    print(f"""## Simulation

One exact stochastic run on one core, beside {peers}.
crnc's time is the whole process, reading the network included. A peer's is the run alone, without
starting Python or building and compiling its model. Each is the best of up to five. Every peer's final
counts, and rebop's number of events, are checked against the spread of 40 trials of crnc. The networks of
43 and 19,902 reactions are the reference construction of `{PARITY[1]}` and `{MODULO[1]}`.
A ratio below 1 is a loss.
""")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        rows = (row for case in CASES for row in compare(case, folder))
        table(["network", "simulator", "seconds", "times crnc's"], rows)
        print("The majority network run to its halt, with `--csv` and `--plot`:\n")
        table(["molecules", "`--batching`", "events", "seconds", "peak MB"], scaling(folder))


if __name__ == "__main__":
    main()
