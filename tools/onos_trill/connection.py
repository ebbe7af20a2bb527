"""The settings with which trillctl, the wire agent and scripts reach ONOS: its nodes, a CA file and a login."""
import argparse
import os
import re
import ssl
import stat
import urllib.parse
from collections.abc import Iterable
from dataclasses import dataclass, field

from . import rest

_LARGEST_CREDENTIALS = 64 * 1024


class SettingsError(ValueError):
    """A setting cannot be used. The message names the cause, and never has a password."""


@dataclass(frozen=True)
class Settings:
    """`load` and `from_options` make settings that are checked."""

    #: The nodes of one cluster. Any one will do.
    urls: tuple[str, ...]
    user: str
    password: str = field(repr=False)
    #: The absolute path of the certificates that HTTPS trusts in place of the system's.
    ca_file: str | None = None
    #: The absolute path of the file that gave the login.
    credentials: str | None = None

    def client(self, url: str, timeout: float, use_proxy: bool = False) -> rest.Client:
        """The client of one node."""
        return rest.Client(url, (self.user, self.password), timeout, use_proxy, self.ca_file)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the flags that `from_options` reads."""
    group = parser.add_argument_group("connection")
    group.add_argument("--url", action="append", metavar="URL",
                       help="an ONOS node; repeat it, or use commas, for the other nodes of the cluster "
                            f"(default: $ONOS_URL, or {rest.DEFAULT_URL})")
    group.add_argument("--ca-file", metavar="FILE",
                       help="the certificates to trust for HTTPS, as PEM (default: $ONOS_CA_FILE, or the system's)")
    group.add_argument("--credentials", metavar="FILE",
                       help="a file with the line USER:PASSWORD "
                            "(default: $ONOS_CREDENTIALS, or else $ONOS_WEB_USER and $ONOS_WEB_PASS)")


def from_options(options: argparse.Namespace) -> Settings:
    return load(options.url, ca_file=options.ca_file, credentials=options.credentials)


def load(urls: str | Iterable[str] | None = None, *, ca_file: str | os.PathLike[str] | None = None,
         credentials: str | os.PathLike[str] | None = None, login: tuple[str, str] | None = None) -> Settings:
    """Checks the settings and reads their files. What is not given comes from the environment."""
    if login and credentials is not None:
        raise SettingsError("give either a login or a file of credentials")
    nodes = parse_urls(rest.url_from_environment() if urls is None else urls)
    ca_file = _path(ca_file, "ONOS_CA_FILE", "the CA file")
    if ca_file:
        _check_ca_file(ca_file)
    credentials = None if login else _path(credentials, "ONOS_CREDENTIALS", "the file of credentials")
    user, password = login or (read_credentials(credentials) if credentials else rest.login_from_environment())
    return Settings(nodes, user, password, ca_file, credentials)


def _path(given: str | os.PathLike[str] | None, variable: str, what: str) -> str | None:
    if given == "":
        raise SettingsError(f"the name of {what} is empty")
    name = given or os.environ.get(variable)
    return os.path.abspath(os.path.expanduser(name)) if name else None


def parse_urls(urls: str | Iterable[str]) -> tuple[str, ...]:
    """Each text may have several URLs, with commas between. A URL that is given twice counts once."""
    texts = [urls] if isinstance(urls, str) else list(urls)
    # Before any splitting, since a password may have a comma or a slash.
    if any("@" in text for text in texts):
        raise SettingsError("a URL must not have a login: put it in a file, and give that as --credentials")
    nodes = tuple(dict.fromkeys(_url(part.strip()) for text in texts for part in text.split(",") if part.strip()))
    if not nodes:
        raise SettingsError(f"expected a URL such as {rest.DEFAULT_URL}")
    return nodes


def _url(text: str) -> str:
    try:
        parts = urllib.parse.urlsplit(text)
        if (parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
                and re.fullmatch(r"[!-~]+", text) and not re.search("[?#]", text)):
            return text.rstrip("/")
    except ValueError:
        pass
    raise SettingsError(f"'{text.partition('?')[0]}{'?...' if '?' in text else ''}' is not a URL "
                        f"such as {rest.DEFAULT_URL}")


def _check_ca_file(path: str) -> None:
    try:
        ssl.create_default_context(cafile=path)
    except ssl.SSLError:
        raise SettingsError(f"{path}: expected certificates as PEM, from -----BEGIN CERTIFICATE-----") from None
    except OSError as error:
        raise SettingsError(f"{path}: {error.strerror}") from None


def read_credentials(path: str | os.PathLike[str]) -> tuple[str, str]:
    """Reads the one line USER:PASSWORD. Empty lines, and lines that start with #, do not count."""
    try:
        with open(path, "rb") as file:
            mode = os.fstat(file.fileno()).st_mode
            content = file.read(_LARGEST_CREDENTIALS + 1)
    except OSError as error:
        raise SettingsError(f"{path}: {error.strerror}") from None
    if stat.S_ISREG(mode) and mode & (stat.S_IROTH | stat.S_IWOTH):
        raise SettingsError(f"{path}: other users can read or change this file: run chmod o-rw on it")
    if len(content) > _LARGEST_CREDENTIALS:
        raise SettingsError(f"{path}: too large for a file of credentials")
    login = None
    for number, raw in enumerate(content.removeprefix(b"\xef\xbb\xbf").splitlines(), 1):
        if not raw.strip() or raw.lstrip().startswith(b"#"):
            continue
        if login:
            raise SettingsError(f"{path}:{number}: expected only one line, USER:PASSWORD")
        try:
            user, _, password = (part.strip() for part in raw.decode().partition(":"))
        except UnicodeDecodeError:
            raise SettingsError(f"{path}:{number}: the line is not UTF-8") from None
        # Karaf's names have neither, so the line has another form, and what looks like the user may be a password.
        if not user or not password or re.search(r"[\s=]", user):
            raise SettingsError(f"{path}:{number}: expected USER:PASSWORD")
        login = user, password
    if not login:
        raise SettingsError(f"{path}: expected a line USER:PASSWORD")
    return login
