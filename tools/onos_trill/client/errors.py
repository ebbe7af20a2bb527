"""The ways in which a call can fail."""
from collections.abc import Mapping, Sequence

from .model import BadField


class TrillError(Exception):
    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        #: That of HTTP, if the application has answered or the login was refused.
        self.status = status


class Refused(TrillError):
    """The application will not do it, on any node."""

    def __init__(self, message: str, status: int | None = None, fields: Sequence[BadField] = ()) -> None:
        super().__init__(message, status)
        self.fields = list(fields)


class Invalid(Refused):
    """The input is bad, or passes a limit."""


class Forbidden(Refused):
    """The login lacks the role."""


class NotFound(Refused):
    """The object does not exist."""


class Conflict(Refused):
    """The change conflicts with something that is stored."""


class Gone(Refused):
    """The history no longer has the version."""


class Stale(Refused):
    """The object has changed since its ETag was read, or it exists although the change only creates."""


class Unavailable(TrillError):
    """No node has served the request. Nothing was changed."""

    def __init__(self, message: str, status: int | None = None, causes: Mapping[str, str] | None = None) -> None:
        super().__init__(message, status)
        #: A sentence for each node, by its URL.
        self.causes = dict(causes or {})


class LoginRefused(Unavailable):
    """A node has refused the login, and no other has served the request."""


class Busy(Unavailable):
    """Every node stayed at one of its bounds."""


class OutcomeUnknown(TrillError):
    """A node may have stored the change. The history, or the object, tells whether it has."""

    def __init__(self, causes: Sequence[str]) -> None:
        super().__init__("\n".join([*causes, "the change may or may not have been stored"]))
        self.causes = list(causes)


class NotConfirmed(TrillError):
    """A wait has ended before the switches confirmed. A change stays stored."""

    def __init__(self, message: str, answer: Mapping[str, object] | None = None, etag: str | None = None) -> None:
        super().__init__(message)
        #: What the call would have returned.
        self.answer = dict(answer or {})
        self.etag = etag


class CutShort(TrillError):
    """A capture has begun, but its file has not arrived whole."""


def refusal(status: int, detail: str, fields: Sequence[BadField]) -> Refused:
    """The error for a problem document."""
    kinds = {400: Invalid, 403: Forbidden, 404: NotFound, 409: Conflict, 410: Gone, 412: Stale, 413: Invalid}
    return kinds.get(status, Refused)("\n".join(map(describe, fields)) or detail, status, fields)


def describe(field: BadField) -> str:
    where = " = ".join(part for part in (field["path"], field.get("value")) if part)
    return f"{where}: {field['cause']}" if where else field["cause"]
