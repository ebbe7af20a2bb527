"""The parts of tools/trillctl."""
