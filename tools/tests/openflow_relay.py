"""Stands between an OpenFlow 1.3 switch and ONOS, so that a test decides when a message reaches the switch."""
import socket
import struct
import threading
from collections import Counter
from contextlib import contextmanager, suppress
from socketserver import BaseRequestHandler, ThreadingTCPServer

HEADER = struct.Struct("!BBHI")
ERROR, MULTIPART_REQUEST, ROLE_REQUEST, METER_MOD = 1, 18, 24, 29
METER_MOD_FAILED, OUT_OF_METERS = 12, 10

# Each kind of message is known by its type and by how its body begins.
NEW_METER = METER_MOD, b"\0\0"
FLOW_POLL = MULTIPART_REQUEST, b"\0\1"
MASTER_ROLE = ROLE_REQUEST, b"\0\0\0\2"


def kind_of(message):
    return next((kind for kind in (NEW_METER, FLOW_POLL, MASTER_ROLE)
                 if message[1] == kind[0] and message.startswith(kind[1], HEADER.size)), None)


def messages(connection):
    with suppress(OSError), connection.makefile("rb") as stream:
        while len(header := stream.read(HEADER.size)) == HEADER.size:
            yield header + stream.read(HEADER.unpack(header)[2] - HEADER.size)


def out_of_meters(request):
    version, _, _, xid = HEADER.unpack_from(request)
    body = struct.pack("!HH", METER_MOD_FAILED, OUT_OF_METERS) + request
    return HEADER.pack(version, ERROR, HEADER.size + len(body), xid) + body


class Relay(ThreadingTCPServer):
    """For one switch and one node. It passes every message on until it is told otherwise."""
    daemon_threads = True

    def __init__(self, onos_port):
        super().__init__(("127.0.0.1", 0), BaseRequestHandler)
        self.target = f"tcp:127.0.0.1:{self.server_address[1]}"
        #: How many messages of each kind ONOS has sent.
        self.seen = Counter()
        self._refuses_meters = False
        self._onos_port = onos_port
        self._switch = None
        self._held = {}
        self._towards_switch = threading.Lock()
        self._towards_onos = threading.Lock()
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def __exit__(self, *exception):
        self.shutdown()
        super().__exit__(*exception)

    @contextmanager
    def holding(self, kind):
        """Messages of this kind reach the switch only after the block."""
        self._held[kind] = []
        try:
            yield
        finally:
            with self._towards_switch:
                for message in self._held.pop(kind):
                    self._switch.sendall(message)

    @contextmanager
    def refusing_meters(self):
        """Answers each new meter as a switch does whose table of meters is full."""
        self._refuses_meters = True
        try:
            yield
        finally:
            self._refuses_meters = False

    def finish_request(self, switch, address):
        with suppress(OSError), socket.create_connection(("127.0.0.1", self._onos_port)) as onos:
            for connection in (switch, onos):
                connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._switch = switch
            threading.Thread(target=self._from_onos, args=(onos, switch), daemon=True).start()
            for message in messages(switch):
                self._to_onos(onos, message)
            onos.shutdown(socket.SHUT_RDWR)

    def _to_onos(self, onos, message):
        with self._towards_onos:
            onos.sendall(message)

    def _from_onos(self, onos, switch):
        with suppress(OSError):
            for message in messages(onos):
                kind = kind_of(message)
                with self._towards_switch:
                    self.seen[kind] += 1
                    if kind in self._held:
                        self._held[kind].append(message)
                    elif kind == NEW_METER and self._refuses_meters:
                        self._to_onos(onos, out_of_meters(message))
                    else:
                        switch.sendall(message)
            switch.shutdown(socket.SHUT_RDWR)
