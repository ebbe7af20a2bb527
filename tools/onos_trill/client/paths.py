"""Names and ports as parts of a route's path."""
from .. import rest
from .errors import Invalid


def name(text: str) -> str:
    # A web server would take these for a part of the path, and choose another route.
    if text in ("", ".", ".."):
        raise Invalid(f'"{text}" is no name')
    return rest.segment(text)


def port(text: str) -> str:
    # A name in parentheses may have slashes.
    slash = text.index("/(") if "/(" in text else text.rfind("/")
    device, local = text[:max(slash, 0)], text[slash + 1:]
    if not device or not local:
        raise Invalid(f'"{text}" is no port: expected SWITCH/PORT, such as of:1/3 or leaf1/eth0')
    return f"{name(device)}/{name(local)}"


def endpoint(tenant: str, on_port: str) -> str:
    return f"tenants/{name(tenant)}/endpoints/{port(on_port)}"
