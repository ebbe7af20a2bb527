"""Runs one command of trillctl, and reports its failure."""
import io
import os
import signal
import sys

from ..client import SettingsError
from . import arguments
from .api import Exit, Failure, as_failure
from .output import complain


def main() -> int:
    options = arguments.parser().parse_args()
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A tenant's name may have letters that the terminal lacks.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with as_failure():
            code = int(options.run(options))
        sys.stdout.flush()
        return code
    except Failure as failure:
        complain(failure)
        return failure.code
    except SettingsError as error:
        complain(error)
        return Exit.REFUSED
    except UnicodeEncodeError:
        complain("an argument or the login is not valid UTF-8")
        return Exit.REFUSED
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would flush, and fail, once more on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
