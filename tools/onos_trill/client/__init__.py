"""The client library for scripts. See docs/python.md."""
from ..connection import SettingsError
from . import changes, model
from .capture import Capture
from .client import Client, Versioned
from .errors import (Busy, Conflict, CutShort, Forbidden, Gone, Invalid, LoginRefused, NotConfirmed, NotFound,
                     OutcomeUnknown, Refused, Stale, TrillError, Unavailable)

__all__ = ["Busy", "Capture", "Client", "Conflict", "CutShort", "Forbidden", "Gone", "Invalid", "LoginRefused",
           "NotConfirmed", "NotFound", "OutcomeUnknown", "Refused", "SettingsError", "Stale", "TrillError",
           "Unavailable", "Versioned", "changes", "model"]
