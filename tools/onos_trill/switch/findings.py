"""What a check finds, and the change that puts it right."""
import enum
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

#: The subject of a finding that concerns all bridges.
OPEN_VSWITCH = "Open vSwitch"


class Level(enum.Enum):
    PROBLEM = "problem"
    #: The check could not be made. That fails a command as a problem does.
    UNCHECKED = "unchecked"
    #: It may be harmless or intended, and fails no command.
    NOTE = "note"


@dataclass(frozen=True)
class Change:
    summary: str
    #: Commands of ovs-vsctl. Those of all changes form one transaction.
    commands: Sequence[Sequence[str]] = ()
    warnings: Sequence[str] = ()
    #: Commands that work only once ovs-vswitchd has applied that transaction.
    afterwards: Sequence[Sequence[str]] = ()
    #: A change of the machine, outside the database.
    action: Callable[[], None] | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Finding:
    code: str
    subject: str
    wrong: str
    cost: str
    #: A change that setup makes, or what the operator must do.
    fix: Change | str
    level: Level = Level.PROBLEM
    #: Setup would leave the switch without a way to its controllers, so it changes nothing.
    stops_setup: bool = False
