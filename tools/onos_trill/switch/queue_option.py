"""The value of --queues, which is also the form of its record: interfaces, each with an optional rate."""
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal

NONE = "none"
_MEGABIT = 10 ** 6
_LOWEST, _HIGHEST = Decimal("0.1"), 400_000

#: Bits a second by interface. None stands for the link's own speed.
Rates = Mapping[str, int | None]


def parse(items: Iterable[str]) -> Rates:
    """Raises ValueError with the cause."""
    rates: dict[str, int | None] = {}
    given = set(items)
    if given == {NONE}:
        return rates
    for item in sorted(given):
        name, equals, megabits = item.partition("=")
        if name == NONE:
            raise ValueError(f"{NONE} cannot be given with an interface or a rate")
        # The name becomes that of a file, and a word for tc and for udev.
        if not re.fullmatch(r"\w[\w.-]*", name, re.ASCII):
            raise ValueError(f"'{name}' is not a name of letters, digits, '_', '.' and '-'")
        if name in rates:
            raise ValueError(f"{name} is given with two rates")
        if equals and not (re.fullmatch(r"[0-9]+(\.[0-9]{1,3})?", megabits)
                           and _LOWEST <= Decimal(megabits) <= _HIGHEST):
            raise ValueError(f"the rate of {name} is '{megabits}'. Give Mbit/s from {_LOWEST} to {_HIGHEST}, with at "
                             "most three decimals")
        rates[name] = int(Decimal(megabits) * _MEGABIT) if equals else None
    return rates


def items(rates: Rates) -> list[str]:
    return [f"{name}={Decimal(rate) / _MEGABIT}" if rate else name for name, rate in sorted(rates.items())]
