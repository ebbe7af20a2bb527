"""The connection settings: URLs, the file of credentials, and the CA file with real TLS."""
import base64
import subprocess

import pytest

from fake_node import FakeNode, answers, silent_address
from onos_trill import connection, rest
from onos_trill.client import Client, SettingsError, Unavailable
from test_rest_client import trillctl

EMPTY = answers({"items": [], "total": 0})


@pytest.fixture(autouse=True)
def environment(monkeypatch):
    for name in ("ONOS_URL", "ONOS_CA_FILE", "ONOS_CREDENTIALS", "ONOS_WEB_USER", "ONOS_WEB_PASS"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("no_proxy", "*")


def credentials(folder, content, mode=0o600, name="login"):
    file = folder / name
    file.write_bytes(content)
    file.chmod(mode)
    return file


def test_urls_may_be_repeated_and_have_commas():
    assert connection.load(["http://a:1/, https://b", "http://[::1]:2/proxy,", "http://a:1"]).urls == (
        "http://a:1", "https://b", "http://[::1]:2/proxy")


@pytest.mark.parametrize("url", ["", ",", "a:8181", "ftp://a", "http://", "http://a:x", "http://a:70000", "http://[::1",
                                 "http://a http://b", "http://a,b", "http://a?password=secret", "http://me:secret@a",
                                 "me:secret@a", "http://me:secret,/#@a"])
def test_a_bad_url_is_refused_without_its_password(url):
    with pytest.raises(SettingsError, match="URL") as error:
        connection.load(url)
    assert "secret" not in str(error.value)


@pytest.mark.parametrize("words", ["show --url http://me:secret@127.0.0.1", "--url http://me:secret@127.0.0.1 show",
                                   "show --uri=http://me:secret@127.0.0.1"])
def test_trillctl_never_prints_the_password_of_a_url(words):
    with FakeNode(EMPTY) as node:
        done = trillctl(node.url, *words.split())
    assert done.returncode == 2 and done.stderr and "secret" not in done.stderr and not node.requests


@pytest.mark.parametrize("content, login", [
    (b"me:secret", ("me", "secret")), (b"\xef\xbb\xbf# ours\r\n\r\n me : s:e #c=ret \r\n", ("me", "s:e #c=ret")),
    ("zoë:sécret\n".encode(), ("zoë", "sécret"))])
def test_a_file_of_credentials_is_read(tmp_path, content, login):
    settings = connection.load(credentials=credentials(tmp_path, content, 0o640))
    assert (settings.user, settings.password) == login
    assert login[1] not in repr(settings) + repr(settings.client(settings.urls[0], 1))


@pytest.mark.parametrize("content, mode, message", [
    (b"me:secret", 0o604, ": other users can read"), (b"me:secret", 0o602, ": other users can read"),
    (b"# none\n", 0o600, ": expected a line"), (b"\nsecret\n", 0o600, ":2: expected USER:PASSWORD"),
    (b":secret", 0o600, ":1: expected"), (b"me:", 0o600, ":1: expected"), (b"me secret:1", 0o600, ":1: expected"),
    (b"user: me\npassword: secret", 0o600, ":2: expected only one"), (b"me:secret\xff", 0o600, ":1: the line is not"),
    pytest.param(b"me:secret" * 10000, 0o600, ": too large", id="large")])
def test_a_bad_file_of_credentials_is_named_without_its_password(tmp_path, content, mode, message):
    file = credentials(tmp_path, content, mode)
    with pytest.raises(SettingsError) as error:
        connection.load(credentials=file)
    assert str(error.value).startswith(f"{file}{message}") and "secret" not in str(error.value).replace(str(file), "")


@pytest.mark.parametrize("setting", ["ca_file", "credentials"])
def test_a_file_that_cannot_be_used_is_named(tmp_path, setting):
    for file in (tmp_path / "absent", tmp_path, credentials(tmp_path, b"text")):
        with pytest.raises(SettingsError, match=f"^{file}:"):
            connection.load(**{setting: file})
    with pytest.raises(SettingsError, match="is empty"):
        connection.load(**{setting: ""})


def test_the_flag_comes_before_the_variable_and_that_before_the_plain_login(tmp_path):
    flag, variable = (str(credentials(tmp_path, f"{name}:x".encode(), name=name)) for name in ("flag", "variable"))
    plain = {"ONOS_WEB_USER": "plain", "ONOS_WEB_PASS": "x"}
    with FakeNode(EMPTY) as node:
        trillctl(node.url, "show", "trees", "--credentials", flag, ONOS_CREDENTIALS=variable, **plain)
        trillctl(node.url, "show", "trees", ONOS_CREDENTIALS=variable, **plain)
        trillctl(node.url, "show", "trees", **plain)
    assert [base64.b64decode(each.headers["Authorization"].split()[1]) for each in node.requests] == [
        b"flag:x", b"variable:x", b"plain:x"]


@pytest.fixture(scope="module")
def pki(tmp_path_factory):
    """Two CAs, and files with a node's key and a certificate from the first."""
    folder = tmp_path_factory.mktemp("pki")

    def openssl(words):
        return subprocess.run(["openssl", *words.split()], cwd=folder, check=True, capture_output=True).stdout

    new = "req -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes"
    for name in ("ca", "other-ca"):
        openssl(f"{new} -x509 -subj /CN={name} -keyout {name}.key -out {name}.pem")
    for name, host, days in [("good", "IP:127.0.0.1", 1), ("misnamed", "DNS:node", 1), ("expired", "IP:127.0.0.1", -1)]:
        openssl(f"{new} -subj /CN=node -addext subjectAltName={host} -keyout node.key -out node.csr")
        certificate = openssl(f"x509 -req -in node.csr -CA ca.pem -CAkey ca.key -copy_extensions copy -days {days}")
        (folder / name).write_bytes((folder / "node.key").read_bytes() + certificate)
    return folder


@pytest.mark.parametrize("certificate, ca, remedy", [
    ("good", None, "as --ca-file"), ("good", "other-ca.pem", "add the certificate of its CA to .*other-ca.pem"),
    ("misnamed", "ca.pem", "use a name or an address that the certificate has"), ("expired", "ca.pem", "renew it"),
    (None, "ca.pem", "does not speak TLS")])
def test_a_failure_of_tls_says_what_to_do_and_the_node_gets_no_login(pki, certificate, ca, remedy):
    with FakeNode(EMPTY, certificate and pki / certificate) as node, pytest.raises(Unavailable, match=remedy):
        Client(node.url.replace("http:", "https:"), ca_file=ca and pki / ca).rbridges()
    assert node.requests == []


def test_a_handshake_that_never_ends_has_sent_nothing():
    with silent_address() as address, pytest.raises(rest.NoAnswer, match="timed out") as error:
        rest.Client(f"https://{address}", None, 0.2).request("DELETE", "tenants/red")
    assert not error.value.connected


def test_trillctl_passes_over_a_bad_certificate_to_a_good_one(pki):
    with FakeNode(EMPTY, pki / "expired") as bad, FakeNode(EMPTY, pki / "good") as good:
        by_flags = trillctl(bad.url, "show", "trees", "--url", bad.url, "--url", good.url, "--ca-file", pki / "ca.pem")
        by_variables = trillctl(f"{bad.url},{good.url}", "show", "trees", ONOS_CA_FILE=str(pki / "ca.pem"))
    assert (by_flags.stdout, by_variables.stdout, bad.requests) == ("No trees\n", "No trees\n", [])
