"""What the demo adds where the trunks carry real TRILL: tshark reads the trunks."""
import tempfile
from collections.abc import Iterator
from pathlib import Path

from .campus import Campus
from .capture import tshark
from .checks import require, tcp

#: A display filter for the frames on a trunk that are neither control frames nor well-formed TRILL Data.
NOT_TRILL = "_ws.malformed || !(trill || isis || lldp || eth.type == 0x88b6 || vlan.etype == 0x88b6)"


def on_the_wire(campus: Campus) -> Iterator[str]:
    campus.run("red1", "sysctl", "-qw", "net.ipv4.tcp_ecn=1")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "trunks.pcap")
        with campus.capture(file):
            campus.fence("red1")
            tcp(campus, "red1", "red2", "--bytes", 1 << 18)
        others = tshark(file, where=NOT_TRILL)
        frames = tshark(file, "trill.multi_dst", "trill.op_len", "vlan.id", "ip.dsfield.ecn", where="trill")
    require(not others, f"{len(others)} frames on the trunks are not well-formed TRILL: {others[:3]}")
    trees = sum(frame["trill.multi_dst"] == "1" for frame in frames)
    require(0 < trees < len(frames), f"of {len(frames)} TRILL frames, {trees} are multi-destination")
    require(all(frame["vlan.id"] in ("100,1", "100,2") for frame in frames), "a frame lacks its label's two tags")
    yield f"{len(frames) - trees} unicast and {trees} multi-destination frames, all TRILL with two C-tags"
    capable = [frame for frame in frames if frame["ip.dsfield.ecn"] not in ("", "0")]
    require(capable and all(frame["trill.op_len"] == "1" for frame in capable), "ECN did not reach the TRILL header")
    yield f"{len(capable)} ECN-capable TCP segments, each with an options area"
