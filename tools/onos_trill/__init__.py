"""What ships to users: trillctl, the wire adapter and their REST client. It imports nothing of the lab."""
