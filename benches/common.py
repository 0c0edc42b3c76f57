"""What the benchmarks share: running a command with its cost, and printing a table."""

import os
import subprocess
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CRNC = os.environ.get("CRNC", str(ROOT / "target/release/crnc"))


@dataclass(frozen=True)
class Run:
    """What a command printed and what it cost. CPU time includes its children's."""

    code: int
    stdout: str
    stderr: str
    seconds: float
    cpu_seconds: float
    megabytes: float


def run(command: Sequence[str], *, threads: int | None = None, folder: Path = ROOT) -> Run:
    """Run a command to its end. `threads` caps the threads of crnc."""
    environment = os.environ | ({"RAYON_NUM_THREADS": str(threads)} if threads else {})
    with tempfile.NamedTemporaryFile("r") as report:
        # A child forked from Python would count Python's own memory as its peak.
        measured = ["/usr/bin/time", "--format=%U %S %M", f"--output={report.name}", *command]
        began = time.perf_counter()
        done = subprocess.run(measured, capture_output=True, text=True, env=environment, cwd=folder)
        seconds = time.perf_counter() - began
        user, system, kilobytes = map(float, report.read().splitlines()[-1].split())
    return Run(done.returncode, done.stdout, done.stderr, seconds, user + system, kilobytes / 1000)


def crnc(*arguments: str, threads: int | None = None, codes: Sequence[int] = (0,)) -> Run:
    """Run crnc, which must exit with one of `codes`."""
    done = run([CRNC, *arguments], threads=threads)
    if done.code not in codes:
        raise RuntimeError(f"crnc {' '.join(arguments)[:200]} exited with {done.code}:\n{done.stderr}")
    return done


def rows(name: str) -> list[list[str]]:
    """The rows of a table in tests/data, without its heading."""
    return [line.split("\t") for line in (ROOT / "tests/data" / name).read_text().splitlines()[1:]]


def table(heading: Sequence[str], body: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, a row at a time."""
    print("| " + " | ".join(heading) + " |\n|" + "---|" * len(heading))
    for row in body:
        print("| " + " | ".join(str(cell).replace("|", "\\|") for cell in row) + " |", flush=True)
    print()
