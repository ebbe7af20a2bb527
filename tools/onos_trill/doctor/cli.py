"""The arguments and the exit code of `trillctl doctor`."""
import argparse
import sys
from contextlib import nullcontext

from .. import connection
from ..client import Client
from ..ctl.api import Api, Exit
from ..ctl.options import add_command, whole
from ..ctl.output import emit
from ..terminal import printable
from . import bundle, checks, report

DEFAULT_SECONDS = 60
#: The longest wait for one answer. A node that has no leader says so after 10 s.
ANSWER_SECONDS = 15


def add_commands(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    doctor = add_command(subparsers, "doctor", "run every check, and name the place of each fault", _run,
                         epilog="Exit codes: 0 no finding; 1 a finding, or a check that could not run; 2 refused; "
                                "3 ONOS gives no status.")
    doctor.add_argument("tenant", nargs="?", metavar="TENANT", help="keep to what affects this tenant")
    doctor.add_argument("--bundle", metavar="FILE", help="also save what a bug report needs, as JSON, without secrets")
    doctor.add_argument("--timeout", type=whole("whole seconds", 1, 86400), default=DEFAULT_SECONDS, metavar="SECONDS",
                        help=f"start no check after this time, and say what was left out (default: {DEFAULT_SECONDS})")


def _run(api: Api, options: argparse.Namespace) -> Exit:
    settings = connection.from_options(options)

    def client(*urls: str) -> Client:
        return Client(urls, ca_file=options.ca_file, credentials=options.credentials, timeout=ANSWER_SECONDS)

    with nullcontext() if options.bundle is None else bundle.created(options.bundle) as file:
        diagnosis = checks.examine(client(*settings.urls), {url: client(url) for url in settings.urls},
                                   options.tenant, options.timeout)
        document = report.document(diagnosis, options)
        if file:
            bundle.write(file, diagnosis, document, settings)
    emit(options, document, report.lines(diagnosis, options))
    if file:
        sys.stdout.flush()
        print(printable(f"Saved {options.bundle}"), file=sys.stderr)
    return Exit.UNREACHABLE if not diagnosis.reached else Exit.NO if diagnosis.findings else Exit.OK
