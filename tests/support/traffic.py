"""What a command costs in exchanges with PostgreSQL."""

from collections.abc import Callable

from pymongo import MongoClient


def round_trips(client: MongoClient, action: Callable[[], object]) -> int:
    def total() -> int:
        return client.admin.command("serverStatus")["postgres"]["roundTrips"]

    before = total()
    action()
    return total() - before
