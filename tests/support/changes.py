"""Reading change streams."""

from typing import Any

from pymongo.change_stream import ChangeStream

NO_MATCHING_DOCUMENT = 47
INVALID_RESUME_TOKEN = 260
FATAL_ERROR = 280
HISTORY_LOST = 286


def watch(scope: Any, *stages: dict, **options: Any) -> ChangeStream:
    """A stream on a collection, database or client, whose reads hardly wait."""
    return scope.watch(list(stages), **{"max_await_time_ms": 1, **options})


def drain(stream: ChangeStream) -> list[dict]:
    """The events of all changes that have committed."""
    events = []
    while stream.alive and (event := stream.try_next()):
        events.append(event)
    return events


def operations(stream: ChangeStream) -> list[str]:
    return [event["operationType"] for event in drain(stream)]


def ids(stream: ChangeStream) -> list[Any]:
    return [event["documentKey"]["_id"] for event in drain(stream)]
