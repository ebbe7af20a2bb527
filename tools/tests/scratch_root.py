"""A copy-on-write view of this machine, in which dpkg installs packages and a packaged service runs.

It lives in a mount namespace of its own and in memory, so it leaves nothing behind. It shares the caller's network.
"""
import re
import shlex
import socket
import subprocess
from contextlib import contextmanager
from pathlib import Path

from trill_lab.system import ROOT, wait_for

# $1 is an empty folder, $2 the checkout, and $3 a folder that appears as /release.
BUILD = """
mount -t tmpfs scratch "$1"
mkdir "$1/upper" "$1/work" "$1/root"
mount -t overlay scratch -o "lowerdir=/,upperdir=$1/upper,workdir=$1/work" "$1/root"
cd "$1/root"
mount -t proc proc proc
mount -t sysfs -o ro sysfs sys
mount --bind /dev dev
mount -t tmpfs run run
mount -t tmpfs tmp tmp
if [ -d "./$2" ]; then mount -t tmpfs hidden "./$2"; fi
mkdir -p release
mount --bind -o ro "$3" release
rm -f usr/bin/clang* usr/bin/gcc* usr/bin/cc
echo ready
read -r _
"""
# What ProtectSystem=strict does: only /run and /tmp, which are mounts of their own, stay writable.
READ_ONLY = 'mount -o remount,bind,ro "$0" && exec chroot "$0" "$@"'
ENVIRONMENT = {"PATH": "/usr/sbin:/usr/bin:/sbin:/bin", "LANG": "C.UTF-8", "DEBIAN_FRONTEND": "noninteractive"}


class ScratchRoot:
    """It has neither the checkout nor a compiler."""

    def __init__(self, holder, root):
        self._holder, self._root = holder, root

    def path(self, name):
        return Path(f"/proc/{self._holder}/root{self._root}{name}")

    def command(self, *words, read_only=False):
        enter = ["unshare", "--mount", "sh", "-c", READ_ONLY] if read_only else ["chroot"]
        return ["nsenter", f"--mount=/proc/{self._holder}/ns/mnt", *enter, str(self._root), *map(str, words)]

    def run(self, *words, stdin="", status=0):
        """Returns the output and the errors together."""
        done = subprocess.run(self.command(*words), env=ENVIRONMENT, input=stdin, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, text=True, timeout=120)
        assert done.returncode == status, done.stdout
        return done.stdout


@contextmanager
def scratch_root(folder, release):
    command = ["unshare", "--mount", "--propagation=private", "sh", "-ec", BUILD, "sh", folder, ROOT, release]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as holder:
        assert holder.stdout.readline() == "ready\n"
        yield ScratchRoot(holder.pid, folder / "root")


class Unit:
    """Stands in for systemd: runs an installed unit's own commands, with its capabilities and a read-only system."""

    def __init__(self, root, name, log):
        self._root, self._log, self._process = root, log, None
        self._text = root.path(f"/lib/systemd/system/{name}").read_text()

    def _values(self, key):
        return re.findall(f"^{key}=(.*)", self._text, re.MULTILINE)

    def _confined(self, line):
        capabilities = self._values("CapabilityBoundingSet")[0].lower().replace("cap_", "+").split()
        return self._root.command("setpriv", "--no-new-privs", f"--bounding-set={','.join(['-all', *capabilities])}",
                                  *shlex.split(line), read_only=True)

    def start(self):
        """Returns when the service says that it is ready."""
        with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager, self._log.open("a") as log:
            manager.bind("")
            manager.settimeout(60)
            address = "@" + manager.getsockname()[1:].decode()
            self._process = subprocess.Popen(self._confined(self._values("ExecStart")[0]), stdout=log, stderr=log,
                                             env=ENVIRONMENT | {"NOTIFY_SOCKET": address})
            assert manager.recv(4096).startswith(b"READY=1\n")

    def reload(self):
        for line in self._values("ExecReload"):
            command = self._confined(line.replace("$MAINPID", str(self._process.pid)))
            subprocess.run(command, env=ENVIRONMENT, check=True)

    def stop(self):
        if self._process and self._process.poll() is None:
            self._process.terminate()
            assert self._process.wait(60) == 0

    def wait_logged(self, text):
        wait_for(lambda: text in self._log.read_text(), lambda: f"'{text}' in the log: {self._log.read_text()}")
