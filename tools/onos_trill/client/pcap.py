"""Reads the outline of a classic pcap file."""
import struct

_HEADER_BYTES = 24
_BYTE_ORDERS = {b"\xa1\xb2\xc3\xd4": ">", b"\xd4\xc3\xb2\xa1": "<"}


def frame_times(file: bytes) -> list[int]:
    """In milliseconds since 1970. It raises ValueError unless the file is whole."""
    if len(file) < _HEADER_BYTES:
        raise ValueError("the file ends before its header does")
    if file[:4] not in _BYTE_ORDERS:
        raise ValueError("what the node sends is no pcap file")
    record = struct.Struct(_BYTE_ORDERS[file[:4]] + "III4x")
    times, offset = [], _HEADER_BYTES
    while offset + record.size <= len(file):
        seconds, microseconds, length = record.unpack_from(file, offset)
        times.append(1000 * seconds + microseconds // 1000)
        offset += record.size + length
    if offset != len(file):
        raise ValueError("the file ends within a frame")
    return times
