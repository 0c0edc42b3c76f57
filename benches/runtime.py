"""How the exact adversarial runtime grows, for each construction."""

import json
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from common import crnc, table

MOST_CONFIGURATIONS = 400_000
LARGEST = 300
SIMULATED = (300, 3_000, 30_000)
TRIALS = 60

ORDERS: dict[str, Callable[[int], float]] = {
    "log n": math.log,
    "n": lambda n: n,
    "n log n": lambda n: n * math.log(n),
    "n^2": lambda n: n * n,
}


@dataclass(frozen=True)
class Family:
    """A network and its starts, in which `k` stands for a growing count."""

    source: str
    start: str
    flags: str = ""
    order: str = "n"
    time: str = "adversarial"

    def network(self) -> list[str]:
        source = [f"stdlib/protocols/{self.source}"] if self.source.endswith(".crn") else ["-e", self.source]
        return [*source, *self.flags.split(), "--no-check", "--json"]

    def simulated(self, k: int) -> str:
        """The mean stochastic halting time over the order, far past the reach of the exact runtime."""
        start = self.start.replace("=k", f"={k}")
        done = crnc("simulate", *self.network(), "--input", start, "--seed=1", f"--trials={TRIALS}")
        times = [trial["time"] for trial in json.loads(done.stdout)["trials"]]
        n = sum(int(entry.split("=")[1]) for entry in start.split(",")) + ("F=" not in start)
        return f"{sum(times) / TRIALS / ORDERS[self.order](n):.2f}"

    def measure(self, k: int) -> tuple[int, float] | None:
        """`n` and the worst time with each `k` as k - 1 or k, or None past the budget."""
        start = self.start.replace("=k", f"={k - 1}..{k}")
        budget = f"--max-configurations={MOST_CONFIGURATIONS}"
        done = crnc("runtime", *self.network(), "--input", start, budget, codes=(0, 3))
        if done.code:
            return None
        points = json.loads(done.stdout)["points"]
        if any(point[self.time] == "unbounded" for point in points):
            raise RuntimeError(f"{self} is unbounded at k={k}")
        return max(point["n"] for point in points), max(point[self.time] for point in points)

    def row(self) -> list[str]:
        largest, k = 1, 2
        while k <= LARGEST and self.measure(k):
            largest, k = k, k + 1 + k // 2
        cells = []
        for k in sorted({max(1, largest // share) for share in (4, 2, 1)}):
            n, time = self.measure(k) or (0, 0)
            cells.append(f"{time / ORDERS[self.order](n):.2f} at {n}")
        flags = f"`{self.flags}`" if self.flags else ""
        is_simulated = not self.source.endswith(".crn") and "stable" not in self.flags
        simulated = ", ".join(map(self.simulated, SIMULATED)) if is_simulated else ""
        quotient = f"{self.time} / ({self.order})"
        return [f"`{self.source}`", flags, self.start, quotient, ", ".join(cells), simulated]


def both_ways(source: str, start: str, flags: str = "", order: str = "n") -> Iterator[Family]:
    for fusing in "", " --fuse-inputs":
        yield Family(source, start, (flags + fusing).strip(), order)


COUNTING = [
    *both_ways("x > y", "x=k,y=k"),
    *both_ways("19*sick >= healthy", "sick=1,healthy=k"),
    *both_ways("x >= 10", "x=k"),
    *both_ways("x % 2 == 1", "x=k"),
    *both_ways("x % 5 == 2", "x=k"),
    *both_ways("x % 16 == 3", "x=k"),
    Family("x % 97 == 11", "x=k", "--fuse-inputs"),
    *both_ways("x > y and (x + y) % 3 == 0", "x=k,y=k"),
    *both_ways("(a > b and c < 2) or a % 2 == 1", "a=k,b=1,c=1"),
    *both_ways("x > y or x > 2*z", "x=k,y=k,z=1", "--construction margin"),
    *both_ways("x >= 3*y + 2", "x=k,y=2", "--max-products 2"),
    Family("x > y", "x=k,y=k,F=k", "--fuse-inputs"),
    Family("x < y", "x=k,y=k", "--construction reference"),
    Family("x % 3 == 1", "x=k", "--construction reference"),
]

DETECTION = [
    *both_ways("a and not b", "a=k,b=1", order="log n"),
    *both_ways("a or b or c or d", "a=1,F=k", order="log n"),
    *both_ways("a and b and c and d and e", "a=k,b=1", order="log n"),
    Family("(a and b) or (c and not d) or (e and f)", "a=k", order="log n"),
    Family("a and not b", "a=k,b=1", "--construction reference", "log n"),
    Family("a and not b", "a=k,b=1", "--amplify 0.5", "log n"),
]

AMPLIFIED = [
    Family(source, start, f"--fuse-inputs --amplify 0.5 --guarantee {guarantee}", order)
    for source, start in [("x > y", "x=k,y=k"), ("x % 2 == 1", "x=k")]
    for guarantee, order in [("stable", "n"), ("halting", "n log n")]
]

EXAMPLES = [
    Family("vote-amplifier.crn", "P1=1,H0=k", order="n log n"),
    Family("many-pitfalls.crn", "X=k", order="n^2"),
    Family("many-pitfalls.crn", "X=k", time="stochastic"),
]

GROUPS: Sequence[tuple[str, Sequence[Family]]] = [
    ("Predicates that count", COUNTING),
    ("Detection, by merged sets and by gates", DETECTION),
    ("Amplified", AMPLIFIED),
    ("Example protocols", EXAMPLES),
]


def main() -> None:
    print(f"""## Adversarial runtime

Exact times from `crnc runtime` under each network's declared policy, divided by the order that it
promises. Where the promise holds, the quotient levels off or falls as n grows. Each `k` in a start is a
count that grows, up to {LARGEST}, while the graph stays within {MOST_CONFIGURATIONS:,} configurations; the
time is the worst with each `k` as k - 1 or k. A row that ends at a small n shows little of the order,
so the last column has the mean halting time of {TRIALS} stochastic runs over the same order, with `k` at
{", ".join(map(str, SIMULATED))}.
""")
    for title, families in GROUPS:
        print(f"{title}:\n")
        heading = ["network", "flags", "start", "quotient", "its value at n", "simulated"]
        table(heading, map(Family.row, families))


if __name__ == "__main__":
    main()
