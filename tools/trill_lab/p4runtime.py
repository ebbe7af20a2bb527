"""Reads and changes a lab's P4 switch directly, as ovs-ofctl does for Open vSwitch."""
import functools
import queue
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from .system import LabError

PACKAGES = ["python3-grpcio", "python3-protobuf"]
TIMEOUT_SECONDS = 60
INSERT, MODIFY, DELETE = 1, 2, 3

_SERVICE = "/p4.v1.P4Runtime/"
_P4INFO_AND_COOKIE = 2

# Debian has no package of P4Runtime's messages. These are the fields that the lab uses, as "number name type", with
# "*" for a repeated one. Protobuf keeps the other fields of a message that is read and written back.
_MESSAGES = {
    "ReadRequest": "1 device_id uint64, 2 entities *Entity",
    "ReadResponse": "1 entities *Entity",
    "WriteRequest": "1 device_id uint64, 3 election_id Uint128, 4 updates *Update",
    "Update": "1 type int32, 2 entity Entity",
    "Uint128": "1 high uint64, 2 low uint64",
    "Entity": "2 table_entry TableEntry, 9 packet_replication_engine_entry PacketReplicationEngineEntry",
    "TableEntry": "1 table_id uint32, 2 match *FieldMatch, 3 action TableAction, 7 counter_data CounterData",
    "FieldMatch": "1 field_id uint32, 2 exact Exact",
    "Exact": "1 value bytes",
    "TableAction": "1 action Action",
    "Action": "1 action_id uint32, 4 params *Param",
    "Param": "2 param_id uint32, 3 value bytes",
    "CounterData": "1 byte_count int64, 2 packet_count int64",
    "PacketReplicationEngineEntry": "1 multicast_group_entry Group, 2 clone_session_entry Group",
    "Group": "1 id uint32, 2 replicas *Replica",
    "Replica": "1 egress_port uint32, 2 instance uint32",
    "StreamMessage": "1 arbitration MasterArbitrationUpdate",
    "MasterArbitrationUpdate": "1 device_id uint64, 3 election_id Uint128",
    "GetForwardingPipelineConfigRequest": "1 device_id uint64, 2 response_type int32",
    "GetForwardingPipelineConfigResponse": "1 config ForwardingPipelineConfig",
    "ForwardingPipelineConfig": "1 p4info P4Info",
    "P4Info": "2 tables *Declaration, 3 actions *Declaration",
    "Declaration": "1 preamble Name, 2 fields *Name",
    "Name": "1 id uint32, 2 name string",
}


@functools.cache
def _classes() -> dict[str, Any]:
    # Imported here, since only a lab with P4 switches installs them.
    from google.protobuf import descriptor_pb2, message_factory

    field_type = descriptor_pb2.FieldDescriptorProto
    file = descriptor_pb2.FileDescriptorProto(name="trill_lab_p4runtime.proto", syntax="proto3")
    for message, fields in _MESSAGES.items():
        declared = file.message_type.add(name=message)
        for number, name, written in map(str.split, fields.split(",")):
            kind = written.lstrip("*")
            declared.field.add(
                number=int(number), name=name,
                label=field_type.LABEL_OPTIONAL if kind == written else field_type.LABEL_REPEATED,
                **({"type": field_type.TYPE_MESSAGE, "type_name": f".{kind}"} if kind in _MESSAGES else
                   {"type": getattr(field_type, f"TYPE_{kind.upper()}")}))
    return dict(message_factory.GetMessages([file]))


def _message(name: str, **fields: Any) -> Any:
    return _classes()[name](**fields)


class P4Runtime:
    """Entities are protobuf messages."""

    def __init__(self, port: int, device_id: int) -> None:
        self._address = f"127.0.0.1:{port}"
        self._device_id = device_id

    def entries(self, table: str = "") -> list[Any]:
        """The entries of every table, or of one such as "gates", with their counters."""
        chosen = [each for each in self._p4info().tables if table in ("", _short(each))]
        if table and not chosen:
            raise LabError(f"the switch at {self._address} has no table '{table}'")
        return self._read(*({"table_entry": {"table_id": each.preamble.id, "counter_data": {}}} for each in chosen))

    def groups(self) -> list[Any]:
        """The multicast groups and the clone sessions."""
        return self._read(*({"packet_replication_engine_entry": {kind: {}}}
                            for kind in ("multicast_group_entry", "clone_session_entry")))

    def write(self, update_type: int, entities: Iterable[Any]) -> None:
        """Writes under the election ID of ONOS's master, which stays the master and is not told."""
        request = _message("WriteRequest", device_id=self._device_id, election_id=self._election_id(),
                           updates=[{"type": update_type, "entity": entity} for entity in entities])
        with self._channel() as channel:
            channel.unary_unary(_SERVICE + "Write")(request.SerializeToString(), TIMEOUT_SECONDS)

    def dump(self) -> str:
        """An entry or a group a line. A switch with no program has none."""
        info = self._p4info()
        if not info.tables:
            return ""
        declared = {each.preamble.id: each for each in [*info.tables, *info.actions]}
        lines = []
        for entry in (entity.table_entry for entity in self.entries()):
            action = entry.action.action
            key = _call(declared[entry.table_id], {each.field_id: each.exact.value for each in entry.match})
            done = _call(declared[action.action_id], {each.param_id: each.value for each in action.params})
            lines.append(f"{key} -> {done} n_packets={entry.counter_data.packet_count}\n")
        for entity in self.groups():
            (kind, group), = entity.packet_replication_engine_entry.ListFields()
            lines.append(f"{kind.name} {group.id} -> {sorted(each.egress_port for each in group.replicas)}\n")
        return "".join(sorted(lines))

    def _p4info(self) -> Any:
        request = _message("GetForwardingPipelineConfigRequest", device_id=self._device_id,
                           response_type=_P4INFO_AND_COOKIE)
        with self._channel() as channel:
            answer = channel.unary_unary(_SERVICE + "GetForwardingPipelineConfig")(
                request.SerializeToString(), TIMEOUT_SECONDS)
        return _classes()["GetForwardingPipelineConfigResponse"].FromString(answer).config.p4info

    def _read(self, *wanted: dict[str, Any]) -> list[Any]:
        request = _message("ReadRequest", device_id=self._device_id, entities=wanted)
        with self._channel() as channel:
            answers = channel.unary_stream(_SERVICE + "Read")(request.SerializeToString(), TIMEOUT_SECONDS)
            return [entity for each in answers for entity in _classes()["ReadResponse"].FromString(each).entities]

    def _election_id(self) -> Any:
        """The switch tells a client that bids lowest which ID is in force."""
        bids: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        bids.put(_message("StreamMessage", arbitration={"device_id": self._device_id}).SerializeToString())
        try:
            with self._channel() as channel:
                answers = channel.stream_stream(_SERVICE + "StreamChannel")(iter(bids.get, None), TIMEOUT_SECONDS)
                return _classes()["StreamMessage"].FromString(next(answers)).arbitration.election_id
        finally:
            bids.put(None)

    @contextmanager
    def _channel(self) -> Iterator[Any]:
        import grpc

        options = [("grpc.enable_http_proxy", 0), ("grpc.max_receive_message_length", -1)]
        try:
            with grpc.insecure_channel(self._address, options) as channel:
                yield channel
        except grpc.RpcError as error:
            raise LabError(f"the switch at {self._address} answers {error.code().name}: {error.details()}") from None


def _short(declaration: Any) -> str:
    return str(declaration.preamble.name.rpartition(".")[2])


def _call(declaration: Any, values: dict[int, bytes]) -> str:
    """A table with its key, or an action with its parameters. A value of more than four bytes is in hexadecimal."""
    def text(value: bytes) -> str:
        number = int.from_bytes(value, "big")
        return str(number) if number < 1 << 32 else value.rjust(6, b"\0").hex(":")

    fields = ",".join(f"{field.name}={text(values[field.id])}" for field in declaration.fields)
    return f"{_short(declaration)}({fields})"
