"""The sizes of compiled networks, beside the sizes to reach."""

import json
import re

from common import crnc, rows, table


def size(predicate: str, *flags: str) -> str:
    """Reactions and cost, or the reactions alone where the network is refused for them."""
    done = crnc("compile", "-e", predicate, "--json", "--no-check", *flags, codes=(0, 2))
    if done.code:
        needed = re.search(r"needs ((?:over )?\d+) reactions", done.stderr)
        if not needed:
            raise RuntimeError(done.stderr)
        return f"{int(needed[1]):,} / -" if needed[1].isdigit() else f"{needed[1]} / -"
    reactions = json.loads(done.stdout)["reactions"]
    cost = sum(1 + sum(each["reactants"].values()) + sum(each["products"].values()) for each in reactions)
    return f"{len(reactions):,} / {cost:,}"


def main() -> None:
    print("""## Sizes

Reactions / cost, where the cost is the reactions plus the molecules written in them. The target is
the cost to reach with `--fuse-inputs`, from `tests/data/sizes.tsv`. A reference network without a
cost is past `--max-reactions`. These figures are the same on every machine.
""")
    columns = [("--fuse-inputs",), (), ("--max-products", "2"), ("--construction", "reference")]
    table(
        ["predicate", "target", "`--fuse-inputs`", "default", "`--max-products 2`", "reference"],
        ([f"`{row[0]}`", row[3], *(size(row[0], *flags) for flags in columns)] for row in rows("sizes.tsv")),
    )


if __name__ == "__main__":
    main()
