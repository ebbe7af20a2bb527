"""What a check finds, and where."""
import enum
from collections.abc import Iterator
from dataclasses import dataclass, field


class Severity(enum.IntEnum):
    """The worst comes first."""

    CRITICAL = 0
    #: A check could not run, so a fault may be hidden.
    UNCHECKED = 1
    #: It is a risk, or it harms only its own port.
    WARNING = 2


def switch_of(port: str) -> str:
    """The switch of a port. A switch stands for itself."""
    return port.partition("/")[0]


@dataclass(frozen=True)
class Place:
    #: One of campus, onos, switch, trunk, port, label, tenant and mirror.
    kind: str
    #: Switches and ports go by their IDs. A trunk has both its ends.
    names: tuple[str, ...] = ()
    vlan: int | None = None

    @property
    def ports(self) -> tuple[str, ...]:
        return self.names if self.kind in ("port", "trunk") else ()

    @property
    def switches(self) -> tuple[str, ...]:
        return tuple(map(switch_of, self.names)) if self.kind in ("switch", "port", "trunk") else ()


CAMPUS = Place("campus")
ONOS = Place("onos")


@dataclass(eq=False)
class Finding:
    code: str
    severity: Severity
    place: Place
    evidence: list[str]
    #: A problem of the status has its remedy in its message.
    remedy: str = ""
    #: The arguments of trillctl that show more, if the finding knows better ones than its place suggests.
    command: tuple[str, ...] = ()
    tenants: set[str] = field(default_factory=set)
    #: Further switches and ports at which its cause may be.
    related: frozenset[str] = frozenset()
    consequences: list["Finding"] = field(default_factory=list)

    def with_consequences(self) -> Iterator["Finding"]:
        yield self
        yield from self.consequences


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
