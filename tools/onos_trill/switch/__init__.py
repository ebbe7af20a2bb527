"""Checks and sets what OpenFlow cannot see on an Open vSwitch machine. docs/switches.md describes it."""


class SwitchError(Exception):
    """A failure whose message is all that the user needs."""
