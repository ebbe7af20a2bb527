"""The wire adapter: eBPF programs that turn the carriage into TRILL, and the agent that keeps them current."""


class WireError(Exception):
    """A failure whose message is all that the operator needs."""
