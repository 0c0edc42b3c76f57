"""How long compiling takes, how it grows with the formula, and what the self-check catches."""

import csv
import json
import os
import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from common import CRNC, ROOT, crnc, rows, run, table

REPEATS = 7
FLAGS: list[list[str]] = [["--no-check"], []]


def milliseconds(*arguments: str) -> float:
    """The least wall time of several runs, less what it takes to start any program."""
    idle = min(run(["true"]).seconds for _ in range(REPEATS))
    return 1000 * (min(crnc(*arguments).seconds for _ in range(REPEATS)) - idle)


def formula(kind: str, count: int) -> str:
    terms = [f"{2 + i % 3} x{i} >= x{i + 1} + {i % 7}" for i in range(count)]
    if kind == "at_least":
        return f"at_least({count // 2}, {', '.join(terms)})"
    if kind == "and of ors":
        return " and ".join(f"({a} or {b})" for a, b in zip(terms[::2], terms[1::2], strict=True))
    return f" {kind} ".join(terms)


def peak(network: Path, inputs: list[str], folder: Path) -> int:
    """The most molecules at any sample of a stochastic run from ten of each input."""
    start = ",".join(f"{name}=10" for name in inputs)
    samples = folder / "run.csv"
    crnc("simulate", str(network), "--input", start, "--seed", "1", "--csv", str(samples))
    with samples.open(encoding="utf-8-sig") as file:
        return max(sum(int(count) for count in row[1:]) for row in list(csv.reader(file))[1:])


def growth(folder: Path) -> Iterator[list[object]]:
    source, network = folder / "formula.pred", folder / "network.json"
    for kind in ["and", "or", "xor", "and of ors", "at_least"]:
        for count in [10, 100, 1000]:
            source.write_text(formula(kind, count))
            written = crnc("compile", str(source), "--json", "--no-check").stdout
            network.write_text(written)
            parsed = json.loads(written)
            times = [milliseconds("compile", str(source), *flags) for flags in FLAGS]
            molecules = peak(network, parsed["inputs"], folder)
            yield [kind, count, len(parsed["reactions"]), *(f"{time:.0f}" for time in times), molecules]


def mutants() -> str:
    test = ["cargo", "test", "--lib", "every_wrong_mutant", "--", "--nocapture"]
    environment = os.environ | {"CRNC_ALL_MUTANTS": "1"}
    done = subprocess.run(test, capture_output=True, text=True, env=environment, cwd=ROOT)
    found = re.search(r"mutants: (.*)", done.stdout)
    if not found:
        raise RuntimeError(done.stdout + done.stderr)
    return found[1]


def main() -> None:
    print(f"""## Compiling

Milliseconds for the whole of `{Path(CRNC).name} compile`, the least of {REPEATS} runs.
""")
    table(
        ["predicate", "`--no-check`", "with the self-check"],
        (
            [f"`{row[0]}`", *(f"{milliseconds('compile', '-e', row[0], *each):.1f}" for each in FLAGS)]
            for row in rows("sizes.tsv")
        ),
    )
    print("""Growth with the number of comparisons, each like `3 x4 >= x5 + 4`. The peak is the most molecules
at any sample of a stochastic run that starts with ten of each input.
""")
    with tempfile.TemporaryDirectory() as folder:
        heading = ["joined by", "comparisons", "reactions", "ms, `--no-check`", "ms, checked", "peak"]
        table(heading, growth(Path(folder)))
    print(f"""The self-check on mutants of 25 compiled networks, in which one reaction is dropped or one
product is removed, doubled or replaced. Each that it passes goes to `crnc prove` for 3 s, and counts as
missed if that refutes it: {mutants()}.
""")


if __name__ == "__main__":
    main()
