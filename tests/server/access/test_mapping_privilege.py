"""Only a user with mapTables decides which SQL tables a database shows."""

from collections.abc import Callable, Iterator

import psycopg
import pytest
from pymongo import MongoClient
from pymongo.errors import OperationFailure

from support.errors import UNAUTHORIZED, fails_with
from support.process import Server

MAPPING = {"table": "salary", "fields": {"amount": "amount"}}
MAP_TABLES = {"resource": {"cluster": True}, "actions": ["mapTables"]}
OWNER = {"role": "dbOwner", "db": "staff"}


@pytest.fixture(autouse=True)
def salary(guarded: Server, root: MongoClient) -> Iterator[None]:
    with psycopg.connect(guarded.postgres, autocommit=True) as postgres:
        postgres.execute("CREATE TABLE public.salary (id integer PRIMARY KEY, amount integer)")
        postgres.execute("INSERT INTO public.salary VALUES (1, 100)")
        yield
        root.drop_database("staff")
        postgres.execute("DROP TABLE public.salary")


def test_no_role_short_of_root_can_map(user_with: Callable[..., MongoClient]) -> None:
    everywhere = ["readWriteAnyDatabase", "dbAdminAnyDatabase", "restore", "clusterAdmin"]
    staff = user_with(OWNER, *everywhere).staff
    with fails_with(UNAUTHORIZED, "mapTables"):
        staff.command("create", "pay", mapping=MAPPING)
    with fails_with(UNAUTHORIZED, "mapTables"):
        staff.command("proposeMapping", "salary")
    assert staff.list_collection_names() == []


def test_an_owner_has_no_way_around_it(
    root: MongoClient, user_with: Callable[..., MongoClient]
) -> None:
    root.staff.command("create", "ids", mapping=MAPPING | {"fields": {}})
    staff = user_with(OWNER).staff
    staff.plain.insert_one({"_id": 1})
    for attempt in [
        lambda: staff.command("collMod", "ids", mapping=MAPPING),
        lambda: staff.command("collMod", "plain", mapping=MAPPING),
        lambda: staff.ids.rename("moved"),
        lambda: staff.plain.aggregate([{"$out": "ids"}]),
        lambda: staff.command("cloneCollectionAsCapped", "ids", toCollection="x", size=4096),
        lambda: staff.command("createRole", "mapper", privileges=[MAP_TABLES], roles=[]),
    ]:
        with pytest.raises(OperationFailure):
            attempt()
    assert sorted(staff.list_collection_names()) == ["ids", "plain"]
    assert list(staff.ids.find()) == list(staff.plain.find()) == [{"_id": 1}]


def test_mapping_and_reading_are_separate_privileges(user_with: Callable[..., MongoClient]) -> None:
    with fails_with(UNAUTHORIZED, "createCollection"):
        user_with(MAP_TABLES).staff.command("create", "pay", mapping=MAPPING)
    mapper = user_with(MAP_TABLES, {"role": "dbAdmin", "db": "staff"}).staff
    mapper.command("create", "pay", mapping=MAPPING)
    with fails_with(UNAUTHORIZED):
        mapper.pay.find_one()
    reader = user_with({"role": "read", "db": "staff"}).staff
    assert reader.pay.find_one() == {"_id": 1, "amount": 100}


@pytest.mark.parametrize("option", ["writable", "watchable"])
def test_a_mapping_that_changes_tables_takes_its_own_action(
    user_with: Callable[..., MongoClient], option: str
) -> None:
    with fails_with(UNAUTHORIZED, "mapWritableTables"):
        user_with(MAP_TABLES, OWNER).staff.command(
            "create", "pay", mapping=MAPPING | {option: True}
        )
    both = MAP_TABLES | {"actions": ["mapTables", "mapWritableTables"]}
    user_with(both, OWNER).staff.command("create", "pay", mapping=MAPPING | {option: True})


def test_writing_takes_the_usual_privileges(
    root: MongoClient, user_with: Callable[..., MongoClient]
) -> None:
    root.staff.command("create", "pay", mapping=MAPPING | {"writable": True})
    with fails_with(UNAUTHORIZED):
        user_with({"role": "read", "db": "staff"}).staff.pay.update_one({}, {"$inc": {"amount": 1}})
    user_with({"role": "readWrite", "db": "staff"}).staff.pay.update_one(
        {}, {"$inc": {"amount": 5}}
    )
    assert root.staff.pay.find_one() == {"_id": 1, "amount": 105}
