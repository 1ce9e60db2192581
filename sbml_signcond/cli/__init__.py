"""The command line. Each command imports what it needs, so that `--help` is quick."""

import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from sbml_signcond.cli import output
from sbml_signcond.errors import SigncondError, UsageError, flags

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run a command and exit with its status."""
    output.prepare()
    try:
        from sbml_signcond.cli.commands import app

        with flags():
            app(args=arguments, prog_name="sbml-signcond")
    except SigncondError as error:
        output.error(error.message)
        # An error from a worker keeps its code, but not its class.
        wrong_usage = isinstance(error, UsageError) or error.code == UsageError.code
        sys.exit(output.WRONG_USAGE if wrong_usage else output.FAILED)
    except KeyboardInterrupt:
        sys.exit(output.INTERRUPTED)
    except Exception as error:
        _report_unexpected(error)
        sys.exit(output.FAILED)
    sys.exit(0)


def _report_unexpected(error: Exception) -> None:
    from sbml_signcond.batch.child import DEBUG, describe

    if os.environ.get(DEBUG):
        raise error
    if isinstance(error, OSError):
        output.error(f"{error}.")
    else:
        output.error(f"An internal error: {describe(error)}. Set {DEBUG}=1 to see where it arose.")
