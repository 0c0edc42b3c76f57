"""Validates JSON files against a schema, and prints each one's errors as JSON."""

import json
import sys
from pathlib import Path

from jsonschema import Draft202012Validator

if __name__ == "__main__":
    schema, *files = (json.loads(Path(path).read_text(encoding="utf-8")) for path in sys.argv[1:])
    Draft202012Validator.check_schema(schema)
    validator = Draft202012Validator(schema)
    json.dump([[error.message for error in validator.iter_errors(file)] for file in files], sys.stdout)
