"""The lab behind tools/lab, and the harness of the lab tests. See docs/lab.md."""
