"""Indexes a survey: the campus's names, cables and labels, and the places that its sentences mention."""
import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from ..ctl import text
from .findings import CAMPUS, Place, switch_of
from .survey import Survey

_MENTION = re.compile(r"\b(?P<switch>[a-z]+:[\w-]+(?:[.:][\w-]+)*)(?:/(?:\d+|LOCAL)\b)?")


def vlans_in(ranges: str) -> set[int]:
    """The members of a set such as "10,20-29"."""
    return {vlan for first, last in re.findall(r"(\d+)(?:-(\d+))?", ranges)
            for vlan in range(int(first), int(last or first) + 1)}


class Campus:
    def __init__(self, survey: Survey) -> None:
        self.survey = survey
        self.config: dict[str, Any] = survey.answers.get("config", {})
        self.switches = {each["device"]: each for each in survey.items("rbridges")}
        self.ports = {each["port"]: each for each in survey.items("ports")}
        self.links = survey.items("links")
        self.tenants = survey.items("tenants")
        #: The ends of each trunk that is in use.
        self.trunks: list[list[str]] = [link["ports"] for link in self.links if link["carriesTrill"]]
        self._names = {device: each["name"] for device, each in self.switches.items() if each.get("name")}
        self._devices = {name: device for device, name in self._names.items()}
        self._link_of = {port: link for link in self.links for port in link["ports"]}
        self._bond_of = {member["port"]: tuple(each["port"] for each in lag["members"])
                         for lag in survey.items("lags") for member in lag["members"]}

    def spell(self, sentence: str) -> str:
        """Writes switches as trillctl's tables do. Every command takes that form."""
        return text.short(text.with_switch_names(sentence, self._names))

    def by_id(self, given: str) -> str:
        """A switch or a port that a tenant gives, with the switch's ID in place of its name."""
        switch, slash, rest = given.partition("/")
        return f"{self._devices.get(switch, switch)}{slash}{rest}"

    def mentions(self, sentence: str) -> list[str]:
        """The switches and ports in a sentence of the application's, in their order."""
        return [found[0] for found in _MENTION.finditer(sentence)
                if found["switch"] in self.switches or found["switch"].startswith(("of:", "device:"))]

    def place(self, name: str | None, vlan: int | None = None) -> Place:
        """The place of a switch or a port. An end of a trunk stands for the trunk."""
        if name is None:
            return CAMPUS
        if name == switch_of(name):
            return Place("switch", (name,))
        link = self._link_of.get(name)
        if link and link["kind"] == "trunk" and len(link["ports"]) > 1:
            return Place("trunk", tuple(sorted(link["ports"])))
        return Place("port", (name,), vlan)

    def mates(self, port: str) -> frozenset[str]:
        """The ports that lead to the same LAN, bond or cable as this one, which is among them."""
        return frozenset([port, *self._link_of.get(port, {}).get("ports", ()), *self._bond_of.get(port, ())])

    def around(self, names: Iterable[str]) -> frozenset[str]:
        return frozenset(mate for name in names for mate in self.mates(name))

    def is_up(self, switch: str) -> bool:
        return bool(self.switches.get(switch, {}).get("state") == "up")

    @cached_property
    def parts(self) -> dict[str, str]:
        """For each switch, the first of the switches that trunks join it to."""
        neighbours: dict[str, set[str]] = defaultdict(set)
        for ends in self.trunks:
            for end in ends:
                neighbours[switch_of(end)].update(map(switch_of, ends))
        parts: dict[str, str] = {}
        for first in self.switches:
            reached = [first]
            while reached:
                switch = reached.pop()
                if switch not in parts:
                    parts[switch] = first
                    reached += neighbours[switch]
        return parts

    @cached_property
    def tenant_of(self) -> dict[str, str]:
        """Tenants' names by their labels."""
        return {each["label"]: each["name"] for each in self.tenants if "label" in each}

    @cached_property
    def labels(self) -> dict[str, Any]:
        """The view of each label, or else that of its tenant. Both have `endpoints`, `open` and `stations`."""
        return {each["label"]: each for each in self.tenants + self.survey.items("labels") if "label" in each}

    @cached_property
    def _users(self) -> dict[str, dict[int, str]]:
        numbers = {f"{switch_of(port)}/{each['name']}": port for port, each in self.ports.items() if "name" in each}
        users: dict[str, dict[int, str]] = defaultdict(dict)
        for each in self.tenants + self.survey.items("labels"):
            if tenant := self.tenant_of.get(each.get("label")):
                for endpoint in each["endpoints"] + each["open"]:
                    port = self.by_id(endpoint["port"])
                    users[numbers.get(port, port)][endpoint["vlan"]] = tenant
        return users

    def tenants_at(self, port: str, vlans: Iterable[int] | None = None) -> set[str]:
        """The tenants that have an endpoint on the port, in any VLAN or in one of these."""
        users = self._users.get(port, {})
        return set(users.values()) if vlans is None else {users[vlan] for vlan in vlans if vlan in users}
