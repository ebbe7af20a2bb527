"""trillctl's --version, and its completion in the real shells."""
import os
import pty
import select
import subprocess

import pytest

from onos_trill import __version__
from trill_lab.system import ROOT

TRILLCTL = ROOT / "tools/trillctl"
# What is typed before Tab, and the command that then runs.
CASES = {
    "wit": "withdraw", "--vers": "--version", "show rbr": "show rbridges", "apply --pru": "apply --prune",
    "show --url http://node:8181 --json ten": "show --url http://node:8181 --json tenants",
    "show --port=of:1/3 lag": "show --port=of:1/3 lags", "show --tenant apply end": "show --tenant apply endpoints",
    "apply -f one.yaml -f cam": "apply -f one.yaml -f campus file.yaml",
    "diff --ca-file=cam": "diff --ca-file=campus file.yaml", "switch se": "switch setup",
    "counters tru": "counters trunks", "mirror rem": "mirror remove", "ping a b --all": "ping a b --all-paths",
    "capture a/1 -w cam": "capture a/1 -w campus file.yaml", "events --kind prob": "events --kind problem",
    "drain --dry": "drain --dry-run",
    "switch setup br0 --dry": "switch setup br0 --dry-run", "completion fi": "completion fish",
    # Nothing is offered for these.
    "show status ten": "show status ten", "withdraw cam": "withdraw cam", "watch --pru": "watch --pru"}


def test_the_version_is_that_of_the_package():
    assert subprocess.check_output([TRILLCTL, "--version"], text=True) == f"trillctl {__version__}\n"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "campus file.yaml").touch()
    (tmp_path / "trillctl").write_text('#!/bin/sh\necho "$*" >> ran\n')
    (tmp_path / "trillctl").chmod(0o755)
    return tmp_path


def script(folder, shell, name="script"):
    (folder / name).write_bytes(subprocess.check_output([TRILLCTL, "completion", shell]))


def environment(folder):
    return {"HOME": str(folder), "PATH": f"{folder}:{os.defpath}", "TERM": "dumb"}


def type_into(folder, shell, setup):
    """Types each case into the shell on a terminal, and returns the commands that ran."""
    terminal, inner = pty.openpty()
    shown = ""

    def enter(line, number):
        nonlocal shown
        os.write(terminal, f"{line}\nPS1=ready$(({number}))-\n".encode())
        while f"ready{number}-" not in shown:
            assert select.select([terminal], [], [], 60)[0], shown
            shown += os.read(terminal, 4096).decode(errors="replace")

    with subprocess.Popen(["setsid", "--ctty", *shell.split()], stdin=inner, stdout=inner, stderr=inner, cwd=folder,
                          env=environment(folder)) as process:
        try:
            enter(setup, 0)
            for number, typed in enumerate(CASES, 1):
                enter(f"trillctl {typed}\t", number)
        finally:
            process.kill()
            os.close(terminal)
            os.close(inner)
    return (folder / "ran").read_text().splitlines()


def test_bash_completes(folder):
    script(folder, "bash")
    assert type_into(folder, "bash --norc --noprofile", "source ./script") == list(CASES.values())


@pytest.mark.parametrize("name, setup", [("script", "autoload compinit; compinit -D -u; source ./script"),
                                         ("_trillctl", "fpath=(~ $fpath); autoload compinit; compinit -D -u")])
def test_zsh_completes(folder, name, setup):
    script(folder, "zsh", name)
    assert type_into(folder, "zsh -f", setup) == list(CASES.values())


def test_fish_completes(folder):
    script(folder, "fish")
    program = "source script; for typed in $argv; echo (complete -C \"trillctl $typed\" | string split -f1 \\t); end"
    done = subprocess.run(["fish", "--no-config", "-c", program, "--", *CASES], cwd=folder, env=environment(folder),
                          capture_output=True, text=True, timeout=60)
    assert done.stderr == ""
    assert done.stdout.splitlines() == ["" if typed == whole else whole[typed.rfind(" ") + 1:]
                                        for typed, whole in CASES.items()]
