"""tools/mutate, which docs/conformance.md describes."""
