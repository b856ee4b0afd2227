"""Projections and sorts."""

from differential.documents import descend, related
from differential.draw import SCALARS, Document, Draw
from differential.filters import Filters


def separate_paths(draw: Draw, witness: Document, most: int) -> Document:
    """Paths with their values, of which one leads to another only by a rare mistake."""
    paths: Document = {}
    for _ in draw.times(1, most):
        path, value = descend(draw, witness, positions=0.02)
        if not any(related(path, other) for other in paths) or draw.chance(0.02):
            paths[path] = value
    return paths


def projection(draw: Draw, witness: Document) -> Document:
    flag = draw.pick([1, 1, True, 0, 0])
    fields: Document = {}
    for path, value in separate_paths(draw, witness, 3).items():
        fields[path] = flag
        if isinstance(value, list) and draw.chance(0.5):
            if value and "." not in path and draw.chance(0.5):
                fields[path] = Filters(draw).element_match(value)
            else:
                fields[path] = {"$slice": draw.pick([0, 1, 2, -1, -3, [1, 1], [-2, 5], [9, 1]])}
    return fields | {"_id": 0} if draw.chance(0.2) else fields


def sort_keys(draw: Draw, witness: Document, kinds: dict[str, str]) -> Document:
    """At most one passes through arrays. Otherwise the sort may fail, and MongoDB does not promise
    to carry out a sort that it can do without."""
    paths = [descend(draw, witness, positions=0)[0] for _ in range(draw.pick([1, 2, 3]))]
    paths = paths[:1] + [path for path in paths[1:] if kinds.get(path) in SCALARS]
    draw.shuffle(paths)
    # A later stage makes mongod leave out the array that a $sort takes a position of.
    paths = [path for path in paths if not any(map(str.isdigit, path.split(".")))]
    return {path: draw.pick([1, -1]) for path in paths}
