"""Answers as text for people. A column has the name of its key in JSON."""
import json
import re
import time
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

COLUMNS = {
    "rbridges": "device name nickname state drained trunks labels ethertypes",
    "ports": "port name mode edge lag role vlans forwarding stations reason",
    "links": "id kind ports drb designatedVlan carriesTrill down",
    "lags": "lag partner forwarding port state designated reason",
    "forwarders": "link vlans state port timer secondsLeft reason",
    "trees": "number root rootDevice branches",
    "labels": "label tree stations open",
    "tenants": "name state label stations endpoints health reason healthReason metadata",
    "endpoints": "tenant endpoint state open reason metadata",
    "stations": "mac label port portName lag vlan nickname secondsLeft moves damped",
    "groups": "label mac groups pruned listeners routers",
    "conflicts": "vlan announcedBy labels endpoints",
    "installations": "device master rules groups meters pending failed",
    "events": "time kind subject message",
    "history": "version time author summary comment confirmBy",
}
#: The values of these keys are names or the caller's own text, even if they look like a switch's ID.
_NAMES = {"name", "lag", "portName", "peerName", "tenant", "metadata", "author", "comment"}
_DEVICE = re.compile(r"\b[a-z]+:[\w-]+(?:[.:][\w-]+)*")


def short(text: str) -> str:
    """Drops the leading zeros of OpenFlow IDs. The API takes this form too."""
    return re.sub(r"\bof:0+(?=[1-9a-f][0-9a-f]{0,11}\b)", "of:", text)


def with_switch_names(value: Any, names: Mapping[str, str]) -> Any:
    """Writes each switch that has a name by that name. The API takes this form too. Other names stay as they are."""
    if isinstance(value, dict):
        return {key: each if key in _NAMES else with_switch_names(each, names) for key, each in value.items()}
    if isinstance(value, list):
        return [with_switch_names(each, names) for each in value]
    return _DEVICE.sub(lambda found: names.get(found[0], found[0]), value) if isinstance(value, str) else value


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
    if key == "metadata":
        return ", ".join(f"{name}={each}" for name, each in (value or {}).items())
    if key in ("time", "confirmBy") and value is not None:
        return clock(value)
    return _cell(value) if key in _NAMES else short(_cell(value))


def clock(milliseconds: int) -> str:
    return time.strftime("%F %T", time.localtime(milliseconds / 1000))


def table(rows: list[dict[str, Any]], columns: str) -> Iterator[str]:
    keys = columns.split()
    cells = [keys, *([_column(key, row.get(key)) or "-" for key in keys] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells)]
    for line in cells:
        yield "  ".join(cell.ljust(width) for cell, width in zip(line, widths)).rstrip()


def listing(view: str, rows: list[dict[str, Any]]) -> Iterator[str]:
    if view in ("events", "history"):
        rows = rows[::-1]
    if view == "endpoints":
        rows = [row | {"endpoint": row} for row in rows]
    if view == "lags":
        rows = [lag | {"lag": lag["name"]} | member for lag in rows for member in lag["members"]]
    yield from table(rows, COLUMNS[view]) if rows else [f"No {view}"]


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
    return f"{item['id']}  {clock(event['time'])}  " + short("{kind}  {subject}: {message}".format(**event))


def trace(steps: list[dict[str, Any]], parent: int | None = None, indent: str = "") -> Iterator[str]:
    for index, step in enumerate(steps):
        if step.get("parent") == parent:
            ends = [step[end] + (f" ({step[end + 'Name']})" if step.get(end + "Name") else "")
                    for end in ("port", "peer") if end in step]
            where = " > ".join(ends) or step["device"]
            parts = [("or " if step["alternative"] else "") + f"{step['action']} {where}",
                     "header" in step and f"[{step['header']}]", step.get("reason")]
            yield indent + short("  ".join(part for part in parts if part))
            yield from trace(steps, index, indent + "  ")
