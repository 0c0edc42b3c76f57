"""Exhaustive search beside SPIN, and what the reduction saves."""

import json
import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from common import Run, crnc, run, table

PARITY = ["-e", "x < y and x % 2 == 1", "--construction", "reference", "--no-check"]

BESIDE_SPIN = [
    ("reference `x < y and x % 2 == 1`", PARITY, {"x": 3, "y": 3}),
    ("the same", PARITY, {"x": 5, "y": 4}),
    ("`stdlib/protocols/vote-amplifier.crn`", ["stdlib/protocols/vote-amplifier.crn"], {"P1": 1, "H0": 160}),
]

REDUCED = [
    ("x > y and (x + y) % 3 == 0", "--input x=1000,y=998"),
    ("x > y and (x + y) % 3 == 0", "--input x=1000000,y=999998"),
    ("x < y and x % 2 == 1", "--construction reference --input x=5,y=4"),
    ("x > y", "--amplify 0.5 --input x=20,y=19"),
]


def promela(network: dict[str, Any], start: dict[str, int]) -> str:
    """The network with a byte for each species, and one process with a `d_step` for each reaction."""
    counts = ({network["fuel"]: 1} if network.get("fuel") else {}) | start
    variable = {name: f"s{index}" for index, name in enumerate(network["species"])}
    lines = [f"byte {variable[name]} = {counts.get(name, 0)};" for name in variable]
    lines += ["active proctype tube() {", "end: do"]
    for reaction in network["reactions"]:
        reactants, products = reaction["reactants"], reaction["products"]
        guard = " && ".join(f"{variable[name]} >= {count}" for name, count in reactants.items())
        change = {variable[name]: products.get(name, 0) - reactants.get(name, 0) for name in variable}
        effect = "; ".join(f"{name} = {name} + ({step})" for name, step in change.items() if step)
        lines.append(f":: d_step {{ {guard} -> {effect} }}")
    return "\n".join([*lines, "od", "}", ""])


def spin(model: str, configurations: int) -> Run:
    """Search a model, with a table and a stack sized for it. Compiling is not timed."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "model.pml").write_text(model)
        for command in ["spin -a model.pml", "gcc -O2 -DSAFETY -DNOREDUCE -w -o pan pan.c"]:
            subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
        depth = 10_000
        while True:
            done = run(["./pan", f"-w{configurations.bit_length()}", f"-m{depth}"], folder=folder)
            if "max search depth too small" not in done.stdout:
                break
            depth = configurations
    stored = re.search(r"(\d+) states, stored", done.stdout)
    if not stored or int(stored[1]) != configurations:
        raise RuntimeError(f"SPIN did not visit {configurations} configurations:\n{done.stdout}")
    return done


def beside_spin() -> Iterator[list[str]]:
    for name, source, start in BESIDE_SPIN:
        text = ",".join(f"{species}={count}" for species, count in start.items())
        ours = crnc("verify", *source, "--input", text, "--no-reduce", "--json", threads=1)
        configurations = json.loads(ours.stdout)["configurations"]
        theirs = spin(promela(json.loads(crnc("compile", *source, "--json").stdout), start), configurations)
        yield [
            name,
            text,
            f"{configurations:,}",
            *(f"{done.cpu_seconds:.2f} s, {done.megabytes:.0f} MB" for done in (ours, theirs)),
            f"{theirs.cpu_seconds / ours.cpu_seconds:.1f}",
            f"{ours.megabytes / theirs.megabytes:.2f}",
        ]


def reduced() -> Iterator[list[str]]:
    for predicate, flags in REDUCED:
        cells = []
        for search in [], ["--no-reduce"]:
            done = crnc(
                "verify", "-e", predicate, *flags.split(), "--no-check", "--json", *search, codes=(0, 3)
            )
            count = json.loads(done.stdout)["configurations"]
            cells.append(f"{count:,} in {done.seconds:.2f} s" + (", inconclusive" if done.code else ""))
        yield [f"`{predicate}`", f"`{flags}`", *cells]


def sweeps() -> Iterator[list[str]]:
    for flags in "--up-to 80", "--up-to 14 --no-reduce":
        source = ["-e", "x > y and (x + y) % 3 == 0", "--no-check", "--json"]
        one, two = (crnc("verify", *source, *flags.split(), threads=threads) for threads in (1, 2))
        result = json.loads(one.stdout)
        counts = [f"{result[key]:,}" for key in ("starts", "configurations")]
        yield [f"`{flags}`", *counts, f"{one.seconds:.2f} s", f"{two.seconds:.2f} s"]


def main() -> None:
    print("""## Exhaustive search

`crnc verify --no-reduce` beside SPIN, on one core, in CPU time and peak memory. Both visit the same
configurations, which the benchmark checks; SPIN only visits them, while crnc also decides weak fairness.
SPIN has a byte for each species and a `d_step` for each reaction, is built with
`-O2 -DSAFETY -DNOREDUCE` outside the timing, and gets a hash table sized for the start.
""")
    table(
        ["network", "start", "configurations", "crnc", "SPIN", "times as fast", "share of memory"],
        beside_spin(),
    )
    print("Configurations visited with the reduction and without it, compiling included.\n")
    table(["predicate", "flags", "reduced", "full"], reduced())
    print("Many starts of `x > y and (x + y) % 3 == 0`.\n")
    table(["flags", "starts", "configurations", "one thread", "two threads"], sweeps())


if __name__ == "__main__":
    main()
