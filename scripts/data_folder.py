"""Where the tests and the scripts look for outside models and reference tables."""

import os
from pathlib import Path

VARIABLE = "SBML_SIGNCOND_TEST_DATA"


def data_folder() -> Path:
    """The folder that the variable names, or else `../shared/data` beside the repository."""
    if named := os.environ.get(VARIABLE):
        return Path(named).expanduser().resolve()
    return Path(__file__).resolve().parents[2] / "shared" / "data"
