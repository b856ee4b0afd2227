"""One flow through each driver, over TLS and with a login.

Four workers each make five transfers with withTransaction, and check the total inside each. The
program then rebuilds the balances from a change stream alone, resuming it halfway, and prints them.
"""

import subprocess
import sys
from urllib.parse import quote

import pytest

from support.access import FIRST_USER, PASSWORD, login
from support.node import CLIENTS
from support.process import ROOT, Server


def java(pem, tmp_path):
    store = tmp_path / "trusted"
    command = ["keytool", "-importcert", "-noprompt", "-keystore", store, "-storepass", "unused"]
    certificate = subprocess.check_output(["openssl", "x509", "-in", pem("ca")])
    subprocess.run(command, input=certificate, check=True, capture_output=True)
    return [
        "java",
        f"-Djavax.net.ssl.trustStore={store}",
        "-Djavax.net.ssl.trustStorePassword=unused",
        "-Djava.util.concurrent.ForkJoinPool.common.parallelism=4",
        "-cp",
        f"{ROOT}/build/clients/jars/*",
        CLIENTS / "java/Bank.java",
    ]


@pytest.fixture(scope="module", params=[[], ["--replica-set", "bank"]], ids=["standalone", "set"])
def secure(request, new_postgres_database, pem):
    flags = ["--auth", "--tls-certificate", pem("server"), *request.param]
    with Server(*flags, postgres=new_postgres_database(), env=FIRST_USER) as running:
        yield running


@pytest.mark.parametrize(
    "program",
    [
        pytest.param(lambda *_: [sys.executable, CLIENTS / "bank.py"], id="python"),
        pytest.param(lambda *_: ["node", CLIENTS / "bank.js"], id="node"),
        pytest.param(lambda *_: [ROOT / "build/clients/bank"], id="go", marks=pytest.mark.long),
        pytest.param(java, id="java", marks=pytest.mark.long),
    ],
)
def test_transfers_and_a_replica(secure, pem, tmp_path, program):
    bank = login(secure, "root", tls=True, tlsCAFile=pem("ca")).bank
    bank.accounts.drop()
    bank.accounts.insert_many([{"_id": n, "balance": 100} for n in range(4)])
    uri = (
        f"mongodb://root:{quote(PASSWORD)}@127.0.0.1:{secure.port}/?tls=true&tlsCAFile={pem('ca')}"
    )
    printed = subprocess.check_output([*program(pem, tmp_path), uri, "bank"], text=True)
    balances = [account["balance"] for account in bank.accounts.find()]
    assert balances == [115, 95, 95, 95]
    assert printed.split() == [str(balance) for balance in balances]
