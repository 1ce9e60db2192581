"""PEtab problems of format 1 and 2, as one entry for each condition and experiment period.

The petab library would open any path or URL that a problem names, and knows no archives. So the
files are read here, within the limits of all inputs, and it is given what they hold.
"""

from sbml_signcond.errors import UnreadableError


def invalid(message: str) -> UnreadableError:
    return UnreadableError(message, "invalid_petab")


def some(ids: list[str]) -> str:
    more = f" and {len(ids) - 4} more" if len(ids) > 4 else ""
    return ", ".join(f"'{name}'" for name in ids[:4]) + more
