"""TLS, with and without client certificates."""

from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pytest
from pymongo import MongoClient
from pymongo.errors import ConnectionFailure

from support.access import PASSWORD
from support.errors import AUTHENTICATION_FAILED, fails_with
from support.node import run_application
from support.process import Server, wait_until


@pytest.fixture
def start_tls(start_server: Callable[..., Server], guarded: Server, pem: Callable) -> Callable:
    flags = ["--auth", "--tls-certificate", pem("server")]
    return lambda *more: start_server(*flags, *more, postgres=guarded.postgres)


def assert_cannot_connect(server: Server, **options: Any) -> None:
    failures = server.log().count("the TLS handshake failed")
    with pytest.raises(ConnectionFailure):
        server.client(serverSelectionTimeoutMS=300, **options).admin.command("ping")
    wait_until(lambda: server.log().count("the TLS handshake failed") > failures, "it is logged")


def test_drivers_work_over_tls_with_a_login(
    start_tls: Callable, pem: Callable, tmp_path: Path
) -> None:
    secure = start_tls()
    uri = (
        f"mongodb://root:{quote(PASSWORD)}@127.0.0.1:{secure.port}/?tls=true&tlsCAFile={pem('ca')}"
    )
    run_application(uri, "library", tmp_path)
    with MongoClient[dict](uri) as client:
        large = {"_id": 1, "text": "x" * 3_000_000}
        client.library.large.insert_one(large)
        assert client.library.large.find_one() == large
    assert_cannot_connect(secure)


@pytest.mark.parametrize("certificate", [None, "forged"])
def test_client_without_a_good_certificate_is_refused(
    start_tls: Callable, pem: Callable, certificate: str | None
) -> None:
    shown = {"tlsCertificateKeyFile": pem(certificate)} if certificate else {}
    assert_cannot_connect(start_tls("--tls-client-ca", pem("ca")), tlsCAFile=pem("ca"), **shown)


def test_certificate_logs_its_subject_in(
    start_tls: Callable, pem: Callable, root: MongoClient
) -> None:
    root["$external"].command("createUser", "CN=app,O=Shop", roles=[{"role": "read", "db": "shop"}])
    secure = start_tls("--tls-client-ca", pem("ca"), "--tls-client-optional")

    def read(**options: str) -> dict:
        client = secure.client(tlsCAFile=pem("ca"), authMechanism="MONGODB-X509", **options)
        return client.shop.open.find_one()

    assert read(tlsCertificateKeyFile=pem("app")) == {"_id": 1}
    with fails_with(AUTHENTICATION_FAILED):
        read(tlsCertificateKeyFile=pem("stranger"), username="CN=app,O=Shop")
    with fails_with(AUTHENTICATION_FAILED):
        read(username="CN=app,O=Shop")
