"""Runs commands in the guest. As a script it is the guest's server, or, given a command, the client."""
import json
import os
import random
import selectors
import signal
import socket
import struct
import subprocess
import sys
import threading
from contextlib import suppress
from typing import IO

ADDRESS = "127.84.0.2"
PORT = 514

# Only root can bind these ports, so the server accepts no other source port.
_PRIVILEGED_PORTS = range(512, 1024)
_HEADER = struct.Struct("!BI")
_STDIN, _STDOUT, _STDERR, _COMMAND, _STATUS = range(5)
_CHUNK = 1 << 16


def _send(peer: socket.socket, kind: int, data: bytes) -> None:
    peer.sendall(_HEADER.pack(kind, len(data)) + data)


def _receive(stream: IO[bytes]) -> tuple[int, bytes]:
    header = stream.read(_HEADER.size)
    if len(header) < _HEADER.size:
        raise ConnectionError("the connection has ended")
    kind, length = _HEADER.unpack(header)
    return kind, stream.read(length)


def _feed(stream: IO[bytes], process: "subprocess.Popen[bytes]") -> None:
    """Passes the client's input on, and ends the command if the client goes."""
    assert process.stdin
    with suppress(OSError):
        while True:
            _, data = _receive(stream)
            with suppress(OSError):
                process.stdin.write(data) if data else process.stdin.close()
    if process.poll() is None:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)


def _answer(client: socket.socket) -> None:
    with client, suppress(OSError), selectors.DefaultSelector() as outputs:
        stream = client.makefile("rb")
        words = json.loads(_receive(stream)[1])
        try:
            process = subprocess.Popen(words, 0, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                       stderr=subprocess.PIPE, start_new_session=True)
        except OSError as error:
            _send(client, _STDERR, f"{words[0]}: {error.strerror} in the guest\n".encode())
            _send(client, _STATUS, b"127")
            # Closing with the client's input unread would reset the connection, and lose the answer.
            stream.read()
            return
        threading.Thread(target=_feed, args=(stream, process)).start()
        assert process.stdout and process.stderr
        outputs.register(process.stdout, selectors.EVENT_READ, _STDOUT)
        outputs.register(process.stderr, selectors.EVENT_READ, _STDERR)
        while outputs.get_map():
            for key, _ in outputs.select():
                if data := os.read(key.fd, _CHUNK):
                    _send(client, key.data, data)
                else:
                    outputs.unregister(key.fileobj)
        _send(client, _STATUS, b"%d" % process.wait())


def _serve() -> None:
    with socket.create_server((ADDRESS, PORT)) as server:
        print("ready", flush=True)
        while True:
            client, (_, port) = server.accept()
            if port in _PRIVILEGED_PORTS:
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                threading.Thread(target=_answer, args=(client,)).start()
            else:
                client.close()


def _connect() -> socket.socket:
    guest = socket.socket()
    guest.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    # A reset avoids TIME_WAIT, which would use up the few privileged ports.
    guest.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    for port in random.sample(_PRIVILEGED_PORTS, len(_PRIVILEGED_PORTS)):
        with suppress(OSError):
            guest.bind(("127.0.0.1", port))
            break
    guest.connect((ADDRESS, PORT))
    return guest


def _call(words: list[str]) -> int:
    guest = _connect()
    _send(guest, _COMMAND, json.dumps(words).encode())

    def send_input() -> None:
        with suppress(OSError):
            while data := os.read(0, _CHUNK):
                _send(guest, _STDIN, data)
            _send(guest, _STDIN, b"")

    threading.Thread(target=send_input, daemon=True).start()
    stream = guest.makefile("rb")
    while True:
        kind, data = _receive(stream)
        if kind == _STATUS:
            return int(data)
        output = sys.stdout if kind == _STDOUT else sys.stderr
        output.buffer.write(data)
        output.flush()


if __name__ == "__main__":
    if len(sys.argv) == 1:
        _serve()
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    try:
        sys.exit(_call(sys.argv[1:]))
    except OSError as failure:
        sys.exit(f"the guest does not answer: {failure}")
