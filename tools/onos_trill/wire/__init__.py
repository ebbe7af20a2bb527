"""The wire adapter: eBPF programs that translate between MPLS and TRILL, and the agent that keeps them current."""
from ..terminal import printable


class WireError(Exception):
    """A failure whose message is all that the operator needs."""


def cause(error: Exception) -> str:
    """Describes any failure for the log or the status."""
    return printable(str(error) if isinstance(error, WireError) else f"{type(error).__name__}: {error}")
