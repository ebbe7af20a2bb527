"""Writes what the application says about a port into the maps of its adapter."""
import ctypes
import re
import struct
import time
from collections.abc import Mapping
from ctypes import c_bool, c_uint8, c_uint16, c_uint32, c_uint64
from pathlib import Path
from typing import Any

from . import WireError, cause
from .libbpf import open_map

SOURCES = Path(__file__).with_name("bpf")
MAPS = ("settings", "neighbours", "next_hops", "senders", "ethertypes", "counters")

# An adapter whose agent has been dead for this long stops marking probes, so the controller stops using it.
LEASE_SECONDS = 30

_MAX_TREES = 6
_SETTINGS_KEY = bytes(4)
_TRUE = b"\1"

#: One entry of GET wire.
View = Mapping[str, Any]


class MalformedView(WireError):
    def __init__(self, error: Exception) -> None:
        super().__init__(f"the application's view of the port is malformed: {cause(error)}")


class Settings(ctypes.Structure):
    """`struct settings` of bpf/maps.h."""

    _fields_ = [
        ("lease", c_uint64), ("mark", c_uint8 * 8), ("picos_per_byte", c_uint32), ("cce_flag", c_uint32),
        ("mac", c_uint8 * 6), ("nickname", c_uint16), ("outer_vlan", c_uint16), ("label_ethertype", c_uint16),
        ("tree_roots", c_uint16 * _MAX_TREES), ("ecn_shift", c_uint8), ("tlv_options", c_bool),
        ("merges_ecn", c_bool), ("flags_every_ip_frame", c_bool), ("ecn", c_bool), ("flow_id", c_bool),
        ("cable", c_bool), ("sends", c_bool), ("all_trunks", c_bool), ("checks_senders", c_bool),
        ("designated_vlan", c_uint16)]


def _mac(text: str) -> bytes:
    address = bytes.fromhex(text.replace(":", ""))
    if len(address) != 6:
        raise ValueError(f"{text} is not a MAC address")
    return address


def _u16(value: int | str) -> bytes:
    return struct.pack("H", int(value))


def _apply_view(settings: Settings, view: View) -> dict[str, dict[bytes, bytes]]:
    """Copies the view into `settings`, and returns the entries of the other maps by the map's name."""
    form = view["format"]
    settings.label_ethertype = form["labelEthertype"]
    settings.tlv_options = form["tlvOptions"]
    settings.ecn_shift = form["ecnShift"]
    settings.cce_flag = form["criticalCongestionFlag"]
    settings.merges_ecn = form["mergesEcn"]
    settings.flags_every_ip_frame = form["flagsEveryIpFrame"]
    settings.mac[:] = _mac(view["mac"])
    settings.nickname = view["nickname"]
    settings.ecn = view["ecn"]
    settings.flow_id = view["flowId"]
    settings.all_trunks = view["allTrunksSpeakTrill"]
    settings.cable = view["cable"]
    # While the trees change, the switch's plan may not name them all.
    named = view["treeRoots"]
    kept = [0 if root in named.values() else root for root in settings.tree_roots]
    settings.tree_roots[:] = [named.get(str(number), root) for number, root in enumerate(kept, 1)]
    tables = {"ethertypes": {_u16(ethertype): _TRUE for ethertype in view["ethertypes"]}}
    if neighbours := view["neighbours"]:
        settings.outer_vlan = view["outerVlan"]
        settings.sends = view["marked"]
        # An application of an earlier release has neither of these.
        settings.designated_vlan = view.get("designatedVlan", 0)
        settings.checks_senders = view.get("checksSenders", False)
        if settings.checks_senders:
            tables["senders"] = {_u16(each["root"]) + _u16(each["ingress"]): _mac(each["mac"])
                                 for each in view["senders"]}
        default = {0: neighbours[0]} if len(neighbours) == 1 else {}
        tables["neighbours"] = {_mac(neighbour): _TRUE for neighbour in neighbours}
        tables["next_hops"] = {_u16(egress): _mac(hop) for egress, hop in (default | view["nextHops"]).items()}
    return tables


class Maps:
    """The maps of one adapter, known by their IDs."""

    def __init__(self, ids: Mapping[str, int]) -> None:
        self._ids = ids

    def settings(self) -> Settings:
        with open_map(self._ids["settings"]) as table:
            stored = table.get(_SETTINGS_KEY) or b""
        return Settings.from_buffer_copy(stored.ljust(ctypes.sizeof(Settings), b"\0"))

    def counters(self) -> dict[str, int]:
        """The counters that are not zero."""
        names = re.findall(r"(\w+),", (SOURCES / "maps.h").read_text().split("enum counter {")[1].split("}")[0])
        with open_map(self._ids["counters"]) as table:
            values = [struct.unpack("Q", table.get(struct.pack("I", key)) or bytes(8))[0] for key in range(len(names))]
        return {name.lower(): value for name, value in zip(names, values) if value}

    def update(self, view: View | None, mark: str | None, mark_above: float | None) -> None:
        """Writes the view, and renews the lease. There is no view of a port that is down, or while no node answers.

        The maps keep a trunk's neighbours until a view names others, so a trunk that returns can carry at once.
        A malformed view counts as none, and then raises WireError.
        """
        settings = self.settings()
        try:
            tables = _apply_view(settings, view) if view else {}
        except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, struct.error) as error:
            self.update(None, mark, mark_above)
            raise MalformedView(error) from None
        settings.lease = time.monotonic_ns() + LEASE_SECONDS * 10**9
        settings.mark[:] = bytes.fromhex(mark) if mark else bytes(8)
        settings.picos_per_byte = round(8e6 / mark_above) if mark_above else 0
        if not view:
            # On a cable the adapter trusts all MPLS frames, so only a current view may say that the link is one.
            settings.cable = False
        if settings.cable and not mark:
            settings.sends = False
        # Programs of an earlier release have no map of senders. They keep their lease, and go on without the check.
        unchecked = "senders" not in self._ids and tables.pop("senders", None) is not None
        for name, entries in (tables | {"settings": {_SETTINGS_KEY: bytes(settings)}}).items():
            with open_map(self._ids[name]) as table:
                table.replace(entries)
        if unchecked:
            raise WireError("the adapter is from another release, and checks no sender: detach it, and attach it again")
