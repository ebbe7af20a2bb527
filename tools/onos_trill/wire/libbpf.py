"""The part of libbpf 1.x that the adapter needs. Nothing is pinned: programs keep their maps alive."""
import ctypes
import errno
import functools
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from ctypes import byref, c_char_p, c_int, c_size_t, c_uint32, c_uint64, c_void_p
from pathlib import Path
from typing import Any

from . import WireError

# Generic XDP works with every driver, and either datapath needs each frame in a socket buffer anyway.
_XDP_GENERIC = 2
_XDP_UNLESS_TAKEN = 1
_TC_EGRESS = 2
_TC_REPLACE = 1
_TC_HANDLE = 0x22F3
_TC_PRIORITY = 1


class _TcHook(ctypes.Structure):
    _fields_ = [("sz", c_size_t), ("ifindex", c_int), ("attach_point", c_int), ("parent", c_uint32)]


class _TcFilter(ctypes.Structure):
    _fields_ = [("sz", c_size_t), ("prog_fd", c_int), ("flags", c_uint32), ("prog_id", c_uint32),
                ("handle", c_uint32), ("priority", c_uint32)]


class _ObjectInfo(ctypes.Structure):
    """How the kernel's description of a map starts. That of a program shares the first two fields."""

    _fields_ = [(name, c_uint32) for name in ("type", "id", "key_size", "value_size")]


@functools.cache
def _lib() -> Any:
    try:
        library = ctypes.CDLL("libbpf.so.1", use_errno=True)
    except OSError:
        raise WireError("libbpf is not installed: apt-get install libbpf1") from None
    library.bpf_object__open_file.restype = c_void_p
    library.bpf_object__find_program_by_name.restype = c_void_p
    return library


def _check(result: int, action: str) -> int:
    if result < 0:
        raise WireError(f"cannot {action}: {os.strerror(-result)}")
    return result


def _info(descriptor: int) -> _ObjectInfo:
    info = _ObjectInfo()
    _check(_lib().bpf_obj_get_info_by_fd(descriptor, byref(info), byref(c_uint32(ctypes.sizeof(info)))),
           "describe an eBPF object")
    return info


class Map:
    """One eBPF map, with keys and values as bytes."""

    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor
        self._info = _info(descriptor)

    def get(self, key: bytes) -> bytes | None:
        value = ctypes.create_string_buffer(self._info.value_size)
        return value.raw if _lib().bpf_map_lookup_elem(self._descriptor, key, value) == 0 else None

    def put(self, key: bytes, value: bytes) -> None:
        if (len(key), len(value)) != (self._info.key_size, self._info.value_size):
            raise WireError("the adapter is from another release: detach it, and attach it again")
        _check(_lib().bpf_map_update_elem(self._descriptor, key, value, c_uint64(0)), "write to an eBPF map")

    def keys(self) -> list[bytes]:
        found: list[bytes] = []
        key = ctypes.create_string_buffer(self._info.key_size)
        while _lib().bpf_map_get_next_key(self._descriptor, found[-1] if found else None, key) == 0:
            found.append(key.raw)
        return found

    def replace(self, entries: Mapping[bytes, bytes]) -> None:
        """Makes the map hold these entries. It adds before it removes, and writes only what differs."""
        for key, value in entries.items():
            if self.get(key) != value:
                self.put(key, value)
        for key in set(self.keys()) - entries.keys():
            _lib().bpf_map_delete_elem(self._descriptor, key)


@contextmanager
def open_map(map_id: int) -> Iterator[Map]:
    descriptor = _check(_lib().bpf_map_get_fd_by_id(map_id), f"open eBPF map {map_id}")
    try:
        yield Map(descriptor)
    finally:
        os.close(descriptor)


class Loaded:
    """The programs and maps of an object file, in the kernel."""

    def __init__(self, handle: c_void_p) -> None:
        self._handle = handle

    def program(self, name: str) -> int:
        """The program's file descriptor."""
        program = c_void_p(_lib().bpf_object__find_program_by_name(self._handle, name.encode()))
        return _check(_lib().bpf_program__fd(program), f"find the program {name}")

    def program_id(self, name: str) -> int:
        return int(_info(self.program(name)).id)

    def map_id(self, name: str) -> int:
        found = _check(_lib().bpf_object__find_map_fd_by_name(self._handle, name.encode()), f"find the map {name}")
        return int(_info(found).id)


@contextmanager
def load(file: Path) -> Iterator[Loaded]:
    """What is not attached when the block ends is unloaded."""
    handle = c_void_p(_lib().bpf_object__open_file(c_char_p(bytes(file)), None))
    if not handle:
        raise WireError(f"cannot read {file}: {os.strerror(ctypes.get_errno())}")
    try:
        _check(_lib().bpf_object__load(handle), "load the adapter, which needs Linux 5.18 or later")
        yield Loaded(handle)
    finally:
        _lib().bpf_object__close(handle)


def xdp_program_id(ifindex: int) -> int:
    """The ID of an interface's generic XDP program, or 0 if there is no such program or interface."""
    found = c_uint32()
    _lib().bpf_xdp_query_id(ifindex, _XDP_GENERIC, byref(found))
    return found.value


def attach_xdp(ifindex: int, program: int, replace: bool) -> None:
    flags = _XDP_GENERIC if replace else _XDP_GENERIC | _XDP_UNLESS_TAKEN
    _check(_lib().bpf_xdp_attach(ifindex, program, flags, None), "attach the XDP program")


def detach_xdp(ifindex: int) -> None:
    _check(_lib().bpf_xdp_detach(ifindex, _XDP_GENERIC, None), "remove the XDP program")


def _tc(ifindex: int, **fields: int) -> tuple[Any, Any]:
    return (byref(_TcHook(ctypes.sizeof(_TcHook), ifindex, _TC_EGRESS)),
            byref(_TcFilter(ctypes.sizeof(_TcFilter), handle=_TC_HANDLE, priority=_TC_PRIORITY, **fields)))


@contextmanager
def _quietly() -> Iterator[None]:
    """libbpf prints the kernel's refusals, also those that are expected."""
    _lib().libbpf_set_print.restype = c_void_p
    printer = c_void_p(_lib().libbpf_set_print(None))
    try:
        yield
    finally:
        _lib().libbpf_set_print(printer)


def attach_tc_egress(ifindex: int, program: int) -> None:
    hook, tc_filter = _tc(ifindex, prog_fd=program, flags=_TC_REPLACE)
    with _quietly():
        created = _lib().bpf_tc_hook_create(hook)
    _check(0 if created == -errno.EEXIST else created, "add the clsact qdisc")
    _check(_lib().bpf_tc_attach(hook, tc_filter), "attach the tc program")


def has_tc_egress(ifindex: int) -> bool:
    with _quietly():
        return bool(_lib().bpf_tc_query(*_tc(ifindex)) == 0)


def detach_tc_egress(ifindex: int) -> None:
    """Does nothing if the program, or the interface, is gone. The empty qdisc stays."""
    with _quietly():
        result = _lib().bpf_tc_detach(*_tc(ifindex))
    _check(0 if -result in (errno.ENOENT, errno.ENODEV, errno.EINVAL) else result, "remove the tc program")
