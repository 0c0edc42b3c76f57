"""Reads files with crnsimulator, applies Nuskell's stricter rules, and prints the result as JSON."""

import json
import re
import sys
from pathlib import Path

from crnsimulator import ReactionGraph, parse_crn_string


def read(path):
    text = Path(path).read_text(encoding="utf-8")
    reactions, species = parse_crn_string(text)
    problems = [name for name in species if not re.fullmatch("(?![fiw])[A-Za-z][A-Za-z0-9_]*", name)]
    code = re.sub("#.*", "", text)
    for number in re.findall(r"(?:k = |@initial )([^\]\s]+)", code):
        is_plain = re.fullmatch(r"\d+(\.\d+)?(e[-+]?\d+)?", number)
        if not is_plain or (float(number).is_integer() and not number.isdigit()):
            problems.append(number)
    # Its equations are symbolic, so this fails on a name that Python or SymPy takes for something else.
    ReactionGraph([[r, p, float(k[0])] for r, p, k in reactions]).ode_system()
    return {
        "problems": problems,
        "species": len(species),
        "amounts": sum(amount for _, amount in species.values()),
        "reactions": [[len(r), len(p), float(k[0])] for r, p, k in reactions],
    }


if __name__ == "__main__":
    json.dump([read(path) for path in sys.argv[1:]], sys.stdout)
