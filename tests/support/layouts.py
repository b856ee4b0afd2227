"""Converting collections, and waiting for that to end."""

from typing import Any

from pymongo.collection import Collection

from support.process import wait_until


def other_than(layout: str) -> str:
    return "paths" if layout == "folded" else "folded"


def listed(collection: Collection) -> dict[str, Any]:
    return next(collection.database.list_collections(filter={"name": collection.name}))


def await_conversion(collection: Collection, layout: str) -> None:
    wait_until(lambda: "conversion" not in listed(collection)["info"], "the conversion has ended")
    assert listed(collection)["info"].get("layout", "paths") == layout


def convert(collection: Collection, layout: str) -> None:
    collection.database.command("collMod", collection.name, layout=layout)
    await_conversion(collection, layout)
