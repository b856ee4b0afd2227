"""python bank.py URI DATABASE: see test_bank.py."""

import sys
from concurrent.futures import ThreadPoolExecutor

from pymongo import MongoClient

uri, database = sys.argv[1:]
client = MongoClient(uri)
accounts = client[database].accounts
replica = {}


def transfers(worker):
    def transfer(session):
        for account, change in [(worker, -worker - 1), ((worker + 1) % 4, worker + 1)]:
            accounts.update_one({"_id": account}, {"$inc": {"balance": change}}, session=session)
        assert sum(account["balance"] for account in accounts.find(session=session)) == 400

    with client.start_session() as session:
        for _ in range(5):
            session.with_transaction(transfer)


def follow(stream):
    with stream:
        for _ in range(20):
            event = next(stream)
            replica[event["documentKey"]["_id"]] = event["updateDescription"]["updatedFields"][
                "balance"
            ]
        return stream.resume_token


first_stream = accounts.watch()
with ThreadPoolExecutor(4) as pool:
    list(pool.map(transfers, range(4)))
follow(accounts.watch(resume_after=follow(first_stream)))
print(*(replica[account] for account in range(4)))
