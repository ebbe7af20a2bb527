"""Checks and sets what OpenFlow cannot see on an Open vSwitch machine. docs/switches.md describes it."""
