"""trillctl's use of the client library, and the exit code of each way in which a call can fail."""
import enum
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from ..client import Client, Forbidden, OutcomeUnknown, Refused, Stale, TrillError
from ..client.model import BadField
from ..client.nodes import Answer as Answer


class Exit(enum.IntEnum):
    OK = 0
    NO = 1  # There is a difference, the frame is dropped, or the campus has not converged.
    REFUSED = 2
    UNREACHABLE = 3
    UNCONFIRMED = 4
    RACED = 5


class Failure(Exception):
    def __init__(self, code: Exit, message: str, status: int | None = None, fields: Sequence[BadField] = ()) -> None:
        super().__init__(message)
        self.code = code
        #: That of HTTP, if the application has answered or the login was refused.
        self.status = status
        self.fields = list(fields)


@contextmanager
def as_failure() -> Iterator[None]:
    """Gives each error of the library its exit code."""
    try:
        yield
    except Refused as error:
        code = (Exit.RACED if isinstance(error, Stale) else Exit.UNREACHABLE if isinstance(error, Forbidden)
                else Exit.REFUSED)
        raise Failure(code, str(error), error.status, error.fields) from None
    except OutcomeUnknown as error:
        raise Failure(Exit.UNREACHABLE, f"{error}: see trillctl show history before you repeat it") from None
    except TrillError as error:
        raise Failure(Exit.UNREACHABLE, str(error), error.status) from None


@dataclass(frozen=True)
class Api:
    """Its methods serve commands that pass JSON on as it is: a user's file, or a list for a table."""

    client: Client

    def call(self, method: str, path: str, query: Mapping[str, Any] | None = None, body: object = None,
             etag: str | None = None) -> Answer:
        with as_failure():
            # A file says how the campus should be, so it does not matter which writer made it so.
            return self.client.call(method, path, query, body, if_match=etag, idempotent=True)

    def get(self, path: str, query: Mapping[str, Any] | None = None) -> Any:
        return self.call("GET", path, query).body

    def items(self, path: str, query: Mapping[str, Any]) -> list[Any]:
        with as_failure():
            return self.client.items(path, query)
