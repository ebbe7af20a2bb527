"""Checks the key and the certificates with which Open vSwitch connects to controllers by TLS."""
import ssl
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict

from . import SwitchError
from .database import Row, quoted
from .findings import OPEN_VSWITCH, Change, Finding, Level
from .switch import Switch, TlsFiles

_COST = "No bridge can make a new connection to an ssl: controller."
_GIVE_FILES = "Run setup with --private-key, --certificate and --ca-cert."
# OpenSSL's codes for a certificate that is not yet valid, and for one that has expired.
_OUT_OF_DATE = (9, 10)


def check(switch: Switch) -> Iterator[Finding]:
    row, wanted = switch.database.ssl, switch.wanted.tls
    stored = TlsFiles(row.one("private_key"), row.one("certificate"), row.one("ca_cert")) if row else None
    if wanted:
        try:
            fault = _fault(wanted)
        except PermissionError as error:
            fault = f"no permission to read {error.filename}"
        if fault:
            raise SwitchError(fault)
        if wanted != stored or (row and row.one("bootstrap_ca_cert")):
            yield Finding("tls", OPEN_VSWITCH, "It does not use the given key and certificates as they are.",
                          "The bridges and the controllers may not accept each other.", _install(wanted, stored))
    elif any(target.tls for bridge in switch.bridges for target in switch.targets(bridge)):
        if row and stored:
            yield from _check_stored(row, stored)
        else:
            yield Finding("tls", OPEN_VSWITCH, "It has no key and no certificates.", _COST, _GIVE_FILES,
                          stops_setup=True)


def _check_stored(row: Row, files: TlsFiles) -> Iterator[Finding]:
    if files.ca_cert == "none" or row.one("bootstrap_ca_cert"):
        yield Finding("tls", OPEN_VSWITCH, "It is set to accept a controller whose CA it was not given.",
                      "Whoever answers at a controller's address can take over the bridges.", _GIVE_FILES)
        return
    try:
        if fault := _fault(files):
            yield Finding("tls", OPEN_VSWITCH, f"Its files are unusable: {fault}.", _COST, _GIVE_FILES,
                          stops_setup=True)
    except PermissionError as error:
        yield Finding("tls", OPEN_VSWITCH, f"You have no permission to read {error.filename}.",
                      "The key and the certificates are not checked.", "Run the command as root.", Level.UNCHECKED)


def _install(wanted: TlsFiles, stored: TlsFiles | None) -> Change:
    warnings = []
    if stored:
        warnings.append("All bridges and database connections of this Open vSwitch share these files. Connections that "
                        "exist go on, so a wrong file shows only when they are made again.")
        if (wanted.private_key == stored.private_key) != (wanted.certificate == stored.certificate):
            warnings.append("Open vSwitch may load the key and the certificate only when both have changed: run "
                            "`touch` on both files afterwards.")
    columns = [f"{column}={quoted(path)}" for column, path in asdict(wanted).items()]
    return Change(f"Use the key {wanted.private_key}, the certificate {wanted.certificate} and the CA "
                  f"{wanted.ca_cert}.",
                  [["--id=@ssl", "create", "SSL", *columns], ["set", "Open_vSwitch", ".", "ssl=@ssl"]], warnings)


def _fault(files: TlsFiles) -> str | None:
    """Why the files cannot work, or None. Raises PermissionError, which says nothing about them."""
    for path in asdict(files).values():
        try:
            open(path, "rb").close()
        except PermissionError:
            raise
        except OSError as error:
            return f"cannot read {path}: {error.strerror}"
    for path in files.ca_cert, files.certificate:
        store = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        try:
            store.load_verify_locations(path)
        except ssl.SSLError:
            return f"{path} holds no certificate in PEM form"
        ends = [ssl.cert_time_to_seconds(str(each["notAfter"])) for each in store.get_ca_certs()]
        if path == files.ca_cert and ends and max(ends) < time.time():
            return f"{path}: certificate has expired"
    client, server = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        for context in client, server:
            # Open vSwitch has no password either.
            context.load_cert_chain(files.certificate, files.private_key, password="")
    except ssl.SSLError as error:
        if error.reason in ("KEY_VALUES_MISMATCH", "NO_CERTIFICATE_ASSIGNED"):
            return f"{files.private_key} is not the key of {files.certificate}"
        if error.reason and error.reason.endswith(("TOO_SMALL", "TOO_WEAK")):
            return f"{files.certificate} has too short a key, or too weak a signature"
        return f"{files.private_key} holds no private key in PEM form, or needs a password"
    return _dates(client, server, files.certificate)


def _dates(client: ssl.SSLContext, server: ssl.SSLContext, certificate: str) -> str | None:
    """Python gives the dates only of a CA's certificate. So this makes a handshake in memory, which checks them."""
    client.check_hostname = False
    client.verify_mode = ssl.CERT_NONE
    server.verify_mode = ssl.CERT_REQUIRED
    server.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN
    server.load_verify_locations(certificate)
    there, back = ssl.MemoryBIO(), ssl.MemoryBIO()
    try:
        for end in 3 * [client.wrap_bio(back, there), server.wrap_bio(there, back, server_side=True)]:
            with suppress(ssl.SSLWantReadError):
                end.do_handshake()
    except ssl.SSLError as error:
        if isinstance(error, ssl.SSLCertVerificationError) and error.verify_code in _OUT_OF_DATE:
            return f"{certificate}: {error.verify_message}"
    return None
