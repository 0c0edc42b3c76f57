"""How long `crnc prove` takes on compiled networks, with each solver that is installed."""

import json
import os
import statistics
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from common import ROOT, Run, crnc, rows, table

TIMEOUT = "10"
FORMS = {
    "default": [],
    "fused": ["--fuse-inputs"],
    "amplified": ["--amplify", "0.1"],
    "two products": ["--max-products", "2"],
}
REFERENCE = ["x < y", "x % 7 == 3", "x < y and x % 2 == 1", "present(a) and absent(b)"]
REFERENCE_FORMS = {
    "plain": ["--construction", "reference"],
    "amplified": ["--construction", "reference", "--amplify", "0.1"],
}


def solvers() -> dict[str, str]:
    """The path of each version of z3 and cvc5 on PATH."""
    found: dict[str, str] = {}
    for name in ("z3", "cvc5"):
        for folder in os.get_exec_path():
            path = Path(folder, name)
            if path.is_file():
                words = subprocess.run([path, "--version"], capture_output=True, text=True).stdout.split()
                version = next(word for word in words if word[0].isdigit())
                found.setdefault(f"{name} {version}", str(path))
    return found


def prove(predicate: str, compiling: Sequence[str], solver: str, *flags: str) -> Run:
    """Prove a network from its file, so that compiling it is not measured."""
    with tempfile.TemporaryDirectory() as folder:
        network = f"{folder}/network.crn"
        crnc("compile", "-e", predicate, *compiling, "--no-check", "-o", network)
        return prove_file(network, solver, *flags)


def prove_file(network: str, solver: str, *flags: str) -> Run:
    return crnc("prove", network, "--json", "--solver", solver, "--timeout", TIMEOUT, *flags, codes=(0, 1, 3))


def cell(run: Run) -> str:
    verdict = json.loads(run.stdout)["verdict"]
    return f"{run.seconds:.2f}" + ("" if verdict == "correct" else f" ({verdict})")


def grid(
    predicates: Sequence[str], forms: dict[str, list[str]], paths: dict[str, str]
) -> dict[str, list[Run]]:
    """Print a cell for each predicate and form, with every solver's time. Return each solver's runs."""
    runs: dict[str, list[Run]] = {name: [] for name in paths}

    def body() -> Iterator[list[str]]:
        for predicate in predicates:
            cells = [f"`{predicate}`"]
            for flags in forms.values():
                for name, path in paths.items():
                    runs[name].append(prove(predicate, flags, path))
                cells.append(" / ".join(cell(each[-1]) for each in runs.values()))
            yield cells

    table(["predicate", *forms], body())
    return runs


def larger() -> Iterator[tuple[str, str, list[str], list[str]]]:
    """A title, a predicate, how to compile it and how to prove it."""
    yield "`x >= 1000000`, claimed to be `x >= 1000001`", "x >= 1000000", [], ["--predicate", "x >= 1000001"]
    yield "a modulus of 18 digits", "x % 999999999999999989 == 42", [], []
    yield "a threshold of 18 digits", "x >= 123456789012345678", [], []
    yield (
        "20 weighted inputs",
        " + ".join(f"{37 * i % 101 - 50} m{i}" for i in range(20)) + " >= 1000",
        [],
        [],
    )
    yield "detection over 51 inputs", " or ".join(f"(a{i} and b{i} and not c{i})" for i in range(17)), [], []
    for connective, terms in [("and", 100), ("or", 100), ("xor", 8), ("xor", 20)]:
        chain = f" {connective} ".join(f"x{i} > x{i + 1}" for i in range(terms))
        yield f"`{connective}` of {terms} comparisons", chain, [], []
    yield "reference `x % 199 == 3`, 19,902 reactions", "x % 199 == 3", ["--construction", "reference"], []


def main() -> None:
    paths = solvers()
    print("## Proofs for every input\n")
    print(
        "Wall time in seconds of `crnc prove` on a network's file, the solver's start included, with\n"
        f"`--timeout {TIMEOUT}`. The verdict is `correct` unless another is shown. A cell has a run with\n"
        f"each solver: {' / '.join(paths)}. Amplified networks have EPS 0.1, which is part of the proof.\n"
    )
    compact = grid([row[0] for row in rows("sizes.tsv")], FORMS, paths)
    print("The reference construction:\n")
    reference = grid(REFERENCE, REFERENCE_FORMS, paths)

    def summary(name: str) -> list[str]:
        runs = compact[name] + reference[name]
        seconds = [run.seconds for run in runs]
        proved = f"{sum(run.code == 0 for run in runs)} of {len(runs)}"
        return [name, proved, f"{statistics.median(seconds):.2f}", f"{max(seconds):.2f}"]

    print("Both tables together:\n")
    table(["solver", "proved", "median", "slowest"], map(summary, paths))

    print("The example protocols:\n")
    examples = sorted((ROOT / "stdlib/protocols").glob("*.crn"))

    def example(file: Path, fairness: str) -> str:
        return " / ".join(
            cell(prove_file(str(file), path, "--fairness", fairness)) for path in paths.values()
        )

    table(
        ["protocol", "weak fairness", "strong fairness"],
        ([file.stem, example(file, "weak"), example(file, "strong")] for file in examples),
    )

    def measure(title: str, predicate: str, compiling: list[str], proving: list[str]) -> list[str]:
        runs = [prove(predicate, compiling, path, *proving) for path in paths.values()]
        return [title, " / ".join(map(cell, runs)), " / ".join(f"{run.megabytes:.0f}" for run in runs)]

    print("Larger problems. Memory is the peak of crnc or of its solver, whichever is higher.\n")
    table(["network", "seconds", "MB"], (measure(*case) for case in larger()))


if __name__ == "__main__":
    main()
