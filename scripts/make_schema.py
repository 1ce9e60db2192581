"""Write docs/result.schema.json from the types of a result."""

import json
from pathlib import Path

from sbml_signcond.results.record import schema

if __name__ == "__main__":
    path = Path(__file__).resolve().parent.parent / "docs" / "result.schema.json"
    path.write_text(json.dumps(schema(), indent=1) + "\n", encoding="utf-8")
