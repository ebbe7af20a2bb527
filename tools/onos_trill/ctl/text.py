"""Answers as text for people. A column has the name of its key in JSON."""
import json
import re
import time
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from typing import Any

from ..client.errors import describe

COLUMNS = {
    "rbridges": "device name nickname state drained trunks labels ethertypes",
    "ports": "port name mode edge lag role vlans forwarding stations reason",
    "links": "id kind ports drb designatedVlan carriesTrill down watchedBy",
    "members": "link port state vlans reason",
    "lags": "lag partner forwarding port state designated reason",
    "forwarders": "link vlans state port timer secondsLeft reason",
    "trees": "number root rootDevice branches",
    "labels": "label tree stations open arpSuppression",
    "tenants": "name state label stations endpoints health reason healthReason metadata",
    "endpoints": "tenant endpoint state open reason metadata",
    "stations": "mac label port portName lag vlan nickname secondsLeft moves damped",
    "groups": "label mac groups pruned listeners routers",
    "bindings": "label ip mac port vlan state rival reason",
    "conflicts": "vlan announcedBy labels endpoints",
    "isis-neighbours": "port systemId nickname mac state drb mtu carriesData reason",
    "isis-database": "id scope own sequence lifetime overloaded reachable nicknames neighbours interests",
    "isis-routes": "device systemId nickname distance nextHops overloaded singleTag",
    "installations": "device master rules groups meters pending failed",
    "events": "time kind subject message",
    "history": "version time author summary comment confirmBy",
}
#: The values of these keys are names or the caller's own text, even if they look like a switch's ID.
_NAMES = {"name", "lag", "portName", "peerName", "toName", "tenant", "metadata", "author", "login", "comment"}
_DEVICE = re.compile(r"\b[a-z]+:[\w-]+(?:[.:][\w-]+)*")


def short(text: str) -> str:
    """Drops the leading zeros of OpenFlow IDs. The API takes this form too."""
    return re.sub(r"\bof:0+(?=[1-9a-f][0-9a-f]{0,11}\b)", "of:", text)


def with_switch_names(value: Any, names: Mapping[str, str]) -> Any:
    """Writes each switch that has a name by that name. The API takes this form too. Other names stay as they are."""
    if isinstance(value, dict):
        return {key: each if key in _NAMES else (_object if key == "object" else with_switch_names)(each, names)
                for key, each in value.items()}
    if isinstance(value, list):
        return [with_switch_names(each, names) for each in value]
    return _DEVICE.sub(lambda found: names.get(found[0], found[0]), value) if isinstance(value, str) else value


def _object(text: str, names: Mapping[str, str]) -> str:
    """That of an event is TYPE:NAME, and an endpoint's name is TENANT@PORT."""
    found = re.fullmatch("(endpoint:[^/]*@|port:|switch:)(.*)", text)
    return found[1] + short(with_switch_names(found[2], names)) if found else text


def port(item: Mapping[str, Any], key: str) -> str:
    """The port under a key, with its name, such as "leaf1/3 (vnet0)"."""
    return short(item[key]) + (f" ({item[key + 'Name']})" if item.get(key + "Name") else "")


def place(item: Mapping[str, Any]) -> str:
    """Its port, or both ends of its trunk."""
    return " > ".join(port(item, end) for end in ("port", "peer") if end in item)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def _endpoint(endpoint: dict[str, Any]) -> str:
    """The form that Karaf's trill-tenant takes."""
    settings = [*(("mac", mac) for mac in endpoint.get("macs", [])), *endpoint.get("stormControl", {}).items(),
                ("maxStations", endpoint.get("maxStations"))]
    return (f"{endpoint['port']}:{endpoint['vlan']}" + (":untagged" if endpoint.get("untagged") else "")
            + "".join(f",{key}={value}" for key, value in settings if value is not None))


def _cell(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_cell, value))
    if isinstance(value, dict) and "parent" in value:
        return f"{value['parent']} > {value['child']}"
    if isinstance(value, dict):
        return _endpoint(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else f"{value:.1f}" if isinstance(value, float) else str(value)


def _column(key: str, value: Any) -> str:
    if key in ("metadata", "neighbours"):
        return ", ".join(f"{name}={each}" for name, each in (value or {}).items())
    if key in ("time", "confirmBy") and value is not None:
        return clock(value)
    return _cell(value) if key in _NAMES or key == "object" else short(_cell(value))


def clock(milliseconds: int) -> str:
    return time.strftime("%F %T", time.localtime(milliseconds / 1000))


def aligned(cells: Sequence[Sequence[str]], right: Container[int] = ()) -> Iterator[str]:
    """The columns with the indexes in `right` have numbers. A column that is empty takes no room."""
    widths = [max(map(len, column)) for column in zip(*cells)]
    for line in cells:
        yield "  ".join(cell.rjust(width) if index in right else cell.ljust(width)
                        for index, (cell, width) in enumerate(zip(line, widths)) if width).rstrip()


def table(rows: list[dict[str, Any]], columns: str) -> Iterator[str]:
    keys = columns.split()
    return aligned([keys, *([_column(key, row.get(key)) or "-" for key in keys] for row in rows)])


def listing(view: str, rows: list[dict[str, Any]], columns: str = "") -> Iterator[str]:
    if view in ("events", "history"):
        rows = rows[::-1]
    if view == "endpoints":
        rows = [row | {"endpoint": row} for row in rows]
    if view == "lags":
        rows = [lag | {"lag": lag["name"]} | member for lag in rows for member in lag["members"]]
    yield from table(rows, columns or COLUMNS[view]) if rows else [f"No {view}"]


def status(answer: dict[str, Any]) -> Iterator[str]:
    yield from table([answer], "converged leader rbridges trunks labels stations release")
    yield from (short(f"Waiting: {sentence}") for sentence in answer["waitingFor"])
    yield from (short("Problem: {subject}: {message} ({code})".format(**problem)) for problem in answer["problems"])


def preview(answer: dict[str, Any]) -> Iterator[str]:
    for move in answer["forwarders"]:
        yield short(f"VLAN {move['vlans']} on link {move['link']}: "
                    f"forwarder {move.get('from', 'none')} -> {move.get('to', 'none')}")
    for change in answer["rules"]:
        yield short("{device}: {added} rules added, {removed} removed".format(**change))
    for conflict in answer["conflicts"]:
        yield f"Out of service, in conflict with VLAN {conflict['vlan']}: {_cell(conflict['labels'])}"


def warnings(answer: dict[str, Any]) -> Iterator[str]:
    for field in answer.get("warnings", []):
        yield short(f"Warning: {describe(field)}")


def deadline(outcome: dict[str, Any]) -> Iterator[str]:
    if "confirmBy" in outcome:
        yield (f"The change undoes itself at {clock(outcome['confirmBy'])}, "
               f"unless you run: trillctl confirm {outcome['version']}")


def differences(changed: Iterable[Mapping[str, Any]]) -> Iterator[str]:
    for each in changed:
        for sign, side in (("-", "before"), ("+", "after")):
            if side in each:
                yield f"{sign} {short(each['path'])}: {json.dumps(each[side], ensure_ascii=False)}"


def stream_item(item: dict[str, Any]) -> str:
    if "change" in item:
        change = item["change"]
        comment = f" ({change['comment']})" if change.get("comment") else ""
        return f"{item['id']}  {clock(change['time'])}  change  {change['author']}: {change['summary']}{comment}"
    event = item["event"]
    login = f" (by {event['login']})" if "login" in event else ""
    return f"{item['id']}  {clock(event['time'])}  " + short("{kind}  {subject}: {message}".format(**event)) + login


def trace(steps: list[dict[str, Any]], parent: int | None = None, indent: str = "") -> Iterator[str]:
    for index, step in enumerate(steps):
        if step.get("parent") == parent:
            where = place(step) or step["device"]
            parts = [("or " if step["alternative"] else "") + f"{step['action']} {where}",
                     "header" in step and f"[{step['header']}]", step.get("reason")]
            yield indent + short("  ".join(part for part in parts if part))
            yield from trace(steps, index, indent + "  ")
