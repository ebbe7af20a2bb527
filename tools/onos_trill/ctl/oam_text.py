"""What the frames of ping and verify did, as text for people."""
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from ..client.model import Deviation, FloodReceipt, FloodView, HopView, PingPath, PingView, VerifyView
from .text import aligned, counted, place, short


def ping(answer: PingView) -> Iterator[str]:
    planned = {_ends(hop) for hop in answer["planned"]}
    for number, path in enumerate(answer["paths"], 1):
        time = f", {path['millis']} ms" if "millis" in path else ""
        yield f"Path {number} from {short(path['origin'])}: {path['answered']} of {path['sent']} answered{time}"
        yield from _indented(aligned(list(_hops(path, planned, answer["differences"]))))
        if not path["answered"]:
            yield f"  *  last seen at {short(_switch(path['hops'][-1]['peer']) if path['hops'] else path['origin'])}"
    if not answer["ok"] and planned:
        crossed = {_ends(hop) for path in answer["paths"] for hop in path["hops"]}
        yield "The plan, with every equal-cost choice:"
        yield from _indented(aligned([[place(hop), "crossed" if _ends(hop) in crossed else "no frame seen"]
                                      for hop in answer["planned"]]))
    yield from _verdict(answer)


def _hops(path: PingPath, planned: set[tuple[str, str]], differences: list[Deviation]) -> Iterator[list[str]]:
    for number, hop in enumerate(path["hops"], 1):
        mark = "<- not in the plan" if _ends(hop) not in planned else _mark(hop, differences)
        yield [str(number), place(hop), counted(hop["copies"], "frame"), mark]


def verify(answer: VerifyView, verbose: bool) -> Iterator[str]:
    """Of several floods, only those that went wrong are shown in full."""
    for flood in answer["floods"]:
        wanted = [each for each in flood["endpoints"] if each["expected"]]
        strays = [each for each in flood["endpoints"] if each["copies"] and not each["expected"]]
        served = sum(not _fault(each) for each in wanted)
        yield (f"Flood from {place(flood)}, VLAN {flood['vlan']}: {served} of {counted(len(wanted), 'endpoint')} "
               f"got it once" + (f", and {len(strays)} got it in error" if strays else ""))
        if verbose or len(answer["floods"]) == 1 or strays or served < len(wanted):
            yield from _indented(aligned(list(_tree(flood, answer["differences"]))))
            yield from _indented(_receipts(flood["endpoints"]))
    yield from _verdict(answer)


def _tree(flood: FloodView, differences: list[Deviation]) -> Iterator[list[str]]:
    """Each hop once, below the one that led to its switch, even if the frames went round a loop."""
    leaving = defaultdict(list)
    for hop in flood["hops"]:
        leaving[_switch(hop["port"])].append(hop)
    # The report of a hop may be missing although that of a later one is not.
    for start in [_switch(flood["port"]), *leaving]:
        pending = [(0, hop) for hop in reversed(leaving.pop(start, []))]
        while pending:
            depth, hop = pending.pop()
            yield ["  " * depth + place(hop), counted(hop["copies"], "frame"), _mark(hop, differences)]
            pending += [(depth + 1, further) for further in reversed(leaving.pop(_switch(hop["peer"]), []))]


def _receipts(endpoints: Sequence[FloodReceipt]) -> Iterator[str]:
    rows = [[place(each), str(each["vlan"]), str(each["expected"]), str(each["copies"]), _fault(each)]
            for each in endpoints]
    yield from aligned([["endpoint", "vlan", "expected", "copies", ""], *rows], right=range(1, 4)) if rows else ()


def _fault(receipt: FloodReceipt) -> str:
    expected, copies = receipt["expected"], receipt["copies"]
    if copies == expected:
        return ""
    return "<- missing" if copies < expected else "<- duplicated" if expected else "<- not expected"


def _mark(hop: HopView, differences: list[Deviation]) -> str:
    return "<- differs" if any((each.get("port"), each.get("peer")) == _ends(hop) for each in differences) else ""


def _verdict(answer: PingView | VerifyView) -> Iterator[str]:
    for each in answer["differences"]:
        # The message starts with the place.
        yield f"Difference at {short(each['message'])}"
    yield f"{'OK' if answer['ok'] else 'FAILED'}: {short(answer['summary'])}"


def _ends(hop: HopView) -> tuple[str, str]:
    return hop["port"], hop["peer"]


def _switch(port: str) -> str:
    return port.rpartition("/")[0]


def _indented(lines: Iterable[str]) -> Iterator[str]:
    return ("  " + line for line in lines)
