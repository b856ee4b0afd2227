"""The commands on users and roles."""

from collections.abc import Callable

import pytest
from pymongo import MongoClient

from support.access import PASSWORD, login, new_user, privilege
from support.errors import AUTHENTICATION_FAILED, BAD_VALUE, UNAUTHORIZED, fails_with
from support.process import Server

INVALID_ROLE_MODIFICATION = 49


def test_user_is_made_changed_and_dropped(root: MongoClient) -> None:
    crm = root.crm
    crm.command("createUser", "ann", pwd=PASSWORD, roles=["read"], customData={"desk": 4})
    crm.command("grantRolesToUser", "ann", roles=["dbAdmin", {"role": "read", "db": "shop"}])
    crm.command("revokeRolesFromUser", "ann", roles=["read"])
    crm.command("updateUser", "ann", mechanisms=["SCRAM-SHA-256"])
    [ann] = crm.command("usersInfo", 1, filter={"customData.desk": 4})["users"]
    del ann["userId"]
    assert ann == {
        "_id": "crm.ann",
        "user": "ann",
        "db": "crm",
        "customData": {"desk": 4},
        "roles": [{"role": "dbAdmin", "db": "crm"}, {"role": "read", "db": "shop"}],
        "mechanisms": ["SCRAM-SHA-256"],
    }
    assert crm.command("dropAllUsersFromDatabase")["n"] == 1
    assert crm.command("usersInfo", "ann")["users"] == []


def test_roles_inherit_and_vanish_from_their_holders(guarded: Server, root: MongoClient) -> None:
    hr = root.hr
    hr.command("createRole", "base", privileges=[privilege("hr", "a", "find")], roles=[])
    hr.command("createRole", "top", privileges=[privilege("hr", "a", "insert")], roles=["base"])
    [top] = hr.command("rolesInfo", "top", showPrivileges=True)["roles"]
    assert top["inheritedPrivileges"] == [privilege("hr", "a", "find", "insert")]
    with fails_with(INVALID_ROLE_MODIFICATION):
        hr.command("grantRolesToRole", "base", roles=["top"])

    user = login(guarded, new_user(root, {"role": "top", "db": "hr"})).hr
    user.a.insert_one({})
    shown = user.a.find_one({}, {"roles": "$$USER_ROLES._id"})
    assert shown and {"hr.base", "hr.top"} < set(shown["roles"])

    hr.command("dropRole", "base")
    hr.command("createRole", "base", privileges=[privilege("hr", "a", "find")], roles=[])
    with fails_with(UNAUTHORIZED):
        user.a.find_one()


USER = {"createUser": "new", "pwd": PASSWORD, "roles": []}
ROLE = {"createRole": "new", "privileges": [], "roles": []}


@pytest.mark.parametrize(
    ("command", "code"),
    [
        (USER | {"createUser": ""}, BAD_VALUE),
        (USER | {"pwd": ""}, BAD_VALUE),
        (USER | {"pwd": "bell\a"}, BAD_VALUE),
        (USER | {"mechanisms": ["PLAIN"]}, BAD_VALUE),
        (USER | {"roles": ["absent"]}, 31),
        (USER | {"roles": ["root"]}, 31),
        (USER | {"authenticationRestrictions": [{"clientSource": ["::1"]}]}, 238),
        ({"updateUser": "absent", "pwd": PASSWORD}, 11),
        ({"dropUser": "absent"}, 11),
        (ROLE | {"createRole": "read"}, BAD_VALUE),
        (ROLE | {"privileges": [privilege("lab", "", "fly")]}, BAD_VALUE),
        (ROLE | {"privileges": [privilege("shop", "", "find")]}, INVALID_ROLE_MODIFICATION),
        (ROLE | {"roles": [{"role": "root", "db": "admin"}]}, INVALID_ROLE_MODIFICATION),
        ({"dropRole": "read"}, INVALID_ROLE_MODIFICATION),
        ({"dropRole": "absent"}, 31),
    ],
    ids=str,
)
def test_bad_command_changes_nothing(root: MongoClient, command: dict, code: int) -> None:
    with fails_with(code):
        root.lab.command(command)
    assert root.lab.command("usersInfo")["users"] == root.lab.command("rolesInfo")["roles"] == []


def test_administrator_of_a_database_cannot_grant_beyond_it(user_with: Callable) -> None:
    office = user_with({"role": "userAdmin", "db": "office"}).office
    office.command(USER | {"roles": ["readWrite"]})
    with fails_with(51003):
        office.command(USER)
    with fails_with(UNAUTHORIZED):
        office.command("grantRolesToUser", "new", roles=[{"role": "root", "db": "admin"}])
    with fails_with(UNAUTHORIZED):
        office.command("usersInfo", {"user": "root", "db": "admin"})


def test_user_may_change_only_their_own_password(guarded: Server, root: MongoClient) -> None:
    name = new_user(root, privilege("admin", "", "changeOwnPassword"))
    admin = login(guarded, name).admin
    with fails_with(UNAUTHORIZED):
        admin.command("updateUser", "root", pwd="mine")
    with fails_with(UNAUTHORIZED):
        admin.command("updateUser", name, pwd="mine", roles=["root"])
    admin.command("updateUser", name, pwd="mine")
    with fails_with(AUTHENTICATION_FAILED):
        login(guarded, name).admin.command("ping")
    assert login(guarded, name, "mine").admin.command("usersInfo", name)["users"][0]["user"] == name
