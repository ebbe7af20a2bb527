"""The value of --bfd, which is also the form of its record: trunks, each with the time in which BFD finds a failure."""
import re
from collections.abc import Iterable, Mapping

NONE, ALL = "none", "all"
#: The defaults. While a trunk brings more than the user-space datapath can forward, that loses BFD frames in long runs.
KERNEL_MILLISECONDS, USER_SPACE_MILLISECONDS = 100, 400
MILLISECONDS = range(30, 25_001)

#: Milliseconds by interface. None stands for the default of its bridge's datapath.
Times = Mapping[str, int | None]


def parse(items: Iterable[str]) -> Times:
    """Raises ValueError with the cause."""
    times: dict[str, int | None] = {}
    given = set(items)
    if given == {NONE}:
        return times
    for item in sorted(given):
        name, equals, value = item.partition("=")
        if name == NONE:
            raise ValueError(f"{NONE} cannot be given with an interface or a time")
        if not name:
            raise ValueError(f"'{item}' names no interface. Give a trunk, {ALL} or {NONE}")
        if name in times:
            raise ValueError(f"{name} is given with two times")
        if equals and not (re.fullmatch("[0-9]{1,9}", value) and int(value) in MILLISECONDS):
            raise ValueError(f"the time of {name} is '{value}'. Give whole milliseconds from {MILLISECONDS[0]} to "
                             f"{MILLISECONDS[-1]}")
        times[name] = int(value) if equals else None
    return times


def items(times: Mapping[str, int]) -> list[str]:
    return [f"{name}={milliseconds}" for name, milliseconds in sorted(times.items())]
