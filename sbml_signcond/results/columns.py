"""The columns of `models.csv`, which are also the first keys of a result."""

from typing import get_args

from msgspec import structs

from sbml_signcond.findings.table import FINDING_COLUMNS
from sbml_signcond.verdicts.columns import VerdictColumns


def _pandas_type(hint: object) -> str:
    types = {bool: "boolean", int: "Int64", float: "Float64"}
    return next((types[part] for part in get_args(hint) or [hint] if part in types), "string")


# Each column with its nullable pandas type.
COLUMNS = {
    **{column.name: _pandas_type(column.type) for column in structs.fields(VerdictColumns)},
    **{name: _pandas_type(hint) for name, hint in FINDING_COLUMNS.items()},
}
