"""What ships to users: trillctl, the wire adapter and their REST client. It imports nothing of the lab."""

#: pom.xml has the same version, and tools/release refuses to build if they differ.
__version__ = "1.1.0"
