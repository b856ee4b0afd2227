"""A server that requires logins, and users of it."""

import uuid
from typing import Any

from pymongo import MongoClient

from support.process import Server

PASSWORD = "correct horse"
FIRST_USER = {"SHALE_ROOT_USER": "root", "SHALE_ROOT_PASSWORD": PASSWORD}


def login(server: Server, user: str, password: str = PASSWORD, **options: Any) -> MongoClient:
    return server.client(username=user, password=password, **options)


def privilege(database: str, collection: str, *actions: str) -> dict:
    return {"resource": {"db": database, "collection": collection}, "actions": list(actions)}


def new_user(root: MongoClient, *grants: dict | str) -> str:
    """Makes a user in admin who has these roles and privileges, and returns the name."""
    name = uuid.uuid4().hex
    privileges = [grant for grant in grants if "resource" in grant]
    roles = [grant for grant in grants if "resource" not in grant]
    root.admin.command("createRole", name, privileges=privileges, roles=roles)
    root.admin.command("createUser", name, pwd=PASSWORD, roles=[name])
    return name
