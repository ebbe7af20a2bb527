"""Text from elsewhere, made safe to print."""


def printable(text: str) -> str:
    """Escapes control characters, so that text from a file or a server cannot control the terminal."""
    return "".join(each if each.isprintable() or each == "\n" else ascii(each)[1:-1] for each in text)
