"""`trillctl doctor`, which runs every check and names the place of each fault. docs/troubleshooting.md describes it.

`survey` reads the campus, and `campus` indexes what it has read. `checks` runs `problems`, `state`, `tenants`, `drops`
and `frames`, which make findings. `causes` folds the consequences of a fault into it, and `report` prints what remains.
"""
from .cli import add_commands

__all__ = ["add_commands"]
