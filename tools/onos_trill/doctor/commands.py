"""The command to run after a finding, written so that a shell takes it as it is printed."""
import os
import shlex
import shutil
import sys
from argparse import Namespace
from collections.abc import Sequence

from .campus import Campus
from .findings import Finding

_OF_RULES = ("rule-refused", "rules-missing", "plan-not-translated", "group-refused", "group-stuck", "no-meters",
             "foreign-rules", "switch-full", "near-limit", "switch-unread", "session-failed", "program-outdated")
_OF_DROPS = ("trunk-lossy", "storm-control", "unbound-source", "nested-tag", "slow-path-drops")
_OF_PEERS = ("foreign-forwarder", "peer-down", "peer-unheard", "isis-authentication")
_OF_CODE = {"campus-partitioned": ("show", "links"), "single-tag-conflict": ("show", "conflicts"),
            "rules-removed": ("events", "--last", "20"), "heap-too-small": ("show", "installations"),
            "switch-absent": ("show", "rbridges"), "switch-excluded": ("show", "rbridges"),
            "unsupported-switch": ("show", "rbridges"), "switch-renamed": ("show", "rbridges"),
            "isis-key-missing": ("isis-key", "list"), "lsdb-full": ("show", "isis-database"),
            "system-id-in-use": ("show", "isis-database")}


def arguments(finding: Finding, campus: Campus) -> tuple[str, ...]:
    """Each of these commands only reads, so a viewer can run it."""
    code, place = finding.code, finding.place
    if finding.command or code in _OF_CODE:
        return finding.command or _OF_CODE[code]
    name = campus.spell(place.names[0]) if place.switches else next(iter(place.names), "")
    if place.kind == "switch":
        return ("show", "installations", "--device", name) if code in _OF_RULES else (
            "events", f"switch:{name}", "--last", "20")
    if place.kind == "tenant":
        return "show", "history", f"--tenant={name}"
    if code == "port-absent":
        return "show", "ports", "--device", name.partition("/")[0]
    if code == "station-limit":
        return "show", "stations", "--port", name
    if place.ports and code in _OF_DROPS:
        return "counters", "drops", name
    if place.ports and code in _OF_PEERS:
        return "show", "isis-neighbours", "--port", name
    if place.ports and code.startswith("lag-"):
        return "show", "lags", "--port", name
    return ("show", "members", "--port", name) if place.ports else ("show", "status")


def line(words: Sequence[str], options: Namespace) -> str:
    """The command reaches ONOS as this run has."""
    connection = [("--url", ",".join(options.url or [])), ("--ca-file", options.ca_file),
                  ("--credentials", options.credentials)]
    flags = [word for flag, value in connection if value
             for word in ([f"{flag}={value}"] if value.startswith("-") else [flag, value])]
    return " ".join(map(_quoted, [_program(), *words, *flags]))


def _program() -> str:
    """The name by which trillctl was started, which is a path unless the shell finds the same file by itself."""
    started, found = sys.argv[0], shutil.which("trillctl")
    is_other = os.path.isfile(started) and not (found and os.path.samefile(found, started))
    return started if is_other else "trillctl"


def _quoted(word: str) -> str:
    """The output escapes what it cannot print, so such a word needs the quotes in which a shell reads escapes."""
    if word.isprintable():
        return shlex.quote(word)
    return "$'" + "".join(each if each.isascii() and each.isalnum() else
                          "".join(f"\\x{byte:02x}" for byte in os.fsencode(each)) for each in word) + "'"
