"""The records of Open vSwitch's database, as they were at one moment."""
import json
from collections.abc import Mapping
from typing import Any

TABLES = ("Open_vSwitch", "Bridge", "Port", "Interface", "Controller", "SSL", "Flow_Table", "QoS")


def quoted(value: str) -> str:
    """Any text as a value for ovs-vsctl."""
    return json.dumps(value, ensure_ascii=False)


def _atom(value: Any) -> Any:
    return value[1] if isinstance(value, list) else value


class Row:
    """A record. A column that this version of Open vSwitch lacks is empty."""

    def __init__(self, columns: Mapping[str, Any]) -> None:
        self._columns = columns
        self.uuid: str = self.one("_uuid")
        self.name: str = self.one("name") or ""

    def many(self, column: str) -> list[Any]:
        value = self._columns.get(column, ["set", []])
        return [_atom(each) for each in (value[1] if isinstance(value, list) and value[0] == "set" else [value])]

    def one(self, column: str) -> Any:
        """None if the column is empty."""
        return next(iter(self.many(column)), None)

    def map(self, column: str) -> dict[Any, Any]:
        return {key: _atom(value) for key, value in self._columns.get(column, ["map", []])[1]}


class Database:
    def __init__(self, listing: str) -> None:
        """`listing` is what ovs-vsctl prints for the `TABLES`: a line of JSON for each."""
        tables = {name: [Row(dict(zip(table["headings"], values))) for values in table["data"]]
                  for name, table in zip(TABLES, map(json.loads, listing.strip().split("\n")))}
        self._rows = {row.uuid: row for rows in tables.values() for row in rows}
        self.root = next(iter(tables["Open_vSwitch"]), Row({}))
        self.ssl = next(iter(tables["SSL"]), None)
        self.bridges = {row.name: row for row in sorted(tables["Bridge"], key=lambda row: row.name)}

    def __getitem__(self, uuid: str) -> Row:
        return self._rows[uuid]

    def referenced(self, row: Row, column: str) -> list[Row]:
        return sorted((self[uuid] for uuid in row.many(column)), key=lambda each: (each.name, each.one("target")))

    def interfaces(self, bridge: Row) -> list[Row]:
        return [each for port in self.referenced(bridge, "ports") for each in self.referenced(port, "interfaces")]

    def own_interfaces(self, bridge: Row) -> list[Row]:
        """Those by which the machine itself sends into the bridge."""
        return [each for each in self.interfaces(bridge) if interface_type(each) == "internal"]

    def bridge_of(self, interface: str) -> Row | None:
        return next((bridge for bridge in self.bridges.values()
                     if any(each.name == interface for each in self.interfaces(bridge))), None)


def datapath_type(bridge: Row) -> str:
    """`system` is the kernel's datapath, and `netdev` the one in user space."""
    return bridge.one("datapath_type") or "system"


def interface_type(interface: Row) -> str:
    return interface.one("type") or "system"
