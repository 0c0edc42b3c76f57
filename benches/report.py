"""The cost of a weighted classifier from source to plot, of pages, and of the language at its limits."""

import random
import tempfile
from collections.abc import Callable
from pathlib import Path

from common import Run, crnc, table

REPEATS = 5


def classifier(markers: int) -> tuple[str, str]:
    """A seeded classifier with weights from 0.1 to 5, half of them negative, and a sample for it."""
    draw = random.Random(markers)
    terms = [f"{draw.randint(1, 50) / 10}*m{index}" for index in range(markers)]
    predicate = f"{' + '.join(terms[::2])} >= {' + '.join(terms[1::2])} + 10 nM"
    return predicate, ",".join(f"m{index}={draw.randint(1, 40)}nM" for index in range(markers))


def median(*arguments: str) -> Run:
    """The run of median wall time."""
    return sorted((crnc(*arguments) for _ in range(REPEATS)), key=lambda run: run.seconds)[REPEATS // 2]


def cost(name: str, run: Run) -> list[str]:
    return [name, f"{run.seconds:.2f}", f"{run.cpu_seconds:.2f}", f"{run.megabytes:.0f}"]


def pages(folder: Path) -> None:
    page, plot = str(folder / "page.html"), str(folder / "plot.svg")
    predicate, sample = classifier(20)
    tube = ["-e", predicate, "--input", sample]
    commands = {
        "20 markers: `compile`": ["compile", *tube],
        "20 markers: `simulate --scheduler ode --until 4h --plot`": [
            *["simulate", *tube, "--scheduler", "ode", "--until", "4h", "--plot", plot]
        ],
        "20 markers: `report --no-prove`": ["report", *tube, "--no-prove", "-o", page],
        "20 markers: `report`": ["report", *tube, "-o", page],
        "`report examples/panel.pred`": ["report", "examples/panel.pred", "-o", page],
        "`report -e 'x >= 100' --construction reference`": [
            *["report", "-e", "x >= 100", "--construction", "reference", "-o", page]
        ],
    }
    table(["command", "seconds", "CPU seconds", "MB"], (cost(n, median(*c)) for n, c in commands.items()))


def language(folder: Path) -> None:
    shapes: dict[str, Callable[[int], str]] = {
        "`x0 >= 2 or x1 >= 3 or ...`": lambda n: " or ".join(f"x{i} >= {i + 2}" for i in range(n)),
        "`x == 0 or x == 2 or ...`": lambda n: " or ".join(f"x == {2 * i}" for i in range(n)),
        "`x0 >= 5 xor x1 >= 5 xor ...`": lambda n: " xor ".join(f"x{i} >= 5" for i in range(n)),
        "`min(x0, x1, ...) > 5`": lambda n: f"min({', '.join(f'x{i}' for i in range(n))}) > 5",
    }
    sizes = [1000, 10_000, 100_000]

    def measure(text: str) -> str:
        source = folder / "source.pred"
        source.write_text(text)
        run = median("check", str(source))
        return f"{run.seconds:.3f} s, {run.megabytes:.0f} MB"

    rows = ([name, *(measure(shape(size)) for size in sizes)] for name, shape in shapes.items())
    table(["`crnc check` on", *(f"{size:,} terms" for size in sizes)], rows)


def main() -> None:
    print("## Reports and the language\n")
    print(
        f"Each figure is the median of {REPEATS} whole commands, self-check included.\n"
        "The classifier compares two weighted sums of 10 markers in nM. `report` also runs the solver.\n"
        "The reference network has over 20,000 reactions.\n"
    )
    with tempfile.TemporaryDirectory() as folder:
        pages(Path(folder))
        language(Path(folder))


if __name__ == "__main__":
    main()
