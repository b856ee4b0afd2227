"""What the recorded cases of JavaScript cannot show: large inputs, other databases, privileges."""

import bson
import pytest
from bson import Code, DatetimeMS, Regex

from support.access import FIRST_USER, login, new_user, privilege
from support.errors import UNAUTHORIZED, fails_with
from support.scripts import WORLD_TEXTS

SUM = {"map": "emit(this.k, this.v)", "reduce": "function(k, all) { return Array.sum(all) }"}


def function(body, *arguments):
    return {"$function": {"body": body, "args": list(arguments), "lang": "js"}}


@pytest.fixture
def scripts(javascript_client, db):
    return javascript_client[db.name]


def test_values_that_javascript_cannot_hold_are_not_lost(scripts):
    odd = {
        "texts": {text: text for text in WORLD_TEXTS if text},
        "pcre": Regex("(?i)a++ # comment", "x"),
        "slash": Regex("a/b"),
        "code": Code("this is no JavaScript"),
        "far": DatetimeMS(2**62),
        "__proto__": {"2": 1, "1": [1, 2.0]},
    }
    scripts.c.insert_one({"_id": 1, "odd": odd})
    same = function("function(d) { JSON.stringify(d); return d }", "$odd")
    batch = scripts.c.aggregate_raw_batches([{"$replaceWith": same}]).next()
    assert batch == bson.encode(odd)


def test_groups_and_emitted_pairs_spill_to_disk(start_server, db):
    database = start_server("--javascript", "--spill-memory-mb", "1").client()[db.name]
    database.c.insert_many({"k": n % 7, "v": n, "text": "x" * 10_000} for n in range(700))
    expected = [{"_id": k, "value": sum(range(k, 700, 7))} for k in range(7)]

    gather = {
        "init": "[]",
        "accumulate": "function(all, v, text) { all.push([v, text]); return all }",
        "accumulateArgs": ["$v", "$text"],
        "merge": "function(left, right) { return left.concat(right) }",
        "finalize": "function(all) { return Array.sum(all.map(pair => pair[0])) }",
    }
    stages = [{"$group": {"_id": "$k", "value": {"$accumulator": gather}}}, {"$sort": {"_id": 1}}]
    assert list(database.c.aggregate(stages)) == expected
    with fails_with(292):
        database.c.aggregate(stages, allowDiskUse=False)

    # All under one key, which is more than one call of reduce is given.
    reply = database.command(
        "mapReduce",
        "c",
        map="emit(0, {v: this.v, text: this.text})",
        reduce="function(k, all) { calls++; return {v: Array.sum(all.map(one => one.v))} }",
        finalize="function(k, total) { return [total.v, calls] }",
        scope={"calls": 0},
        out={"inline": 1},
    )
    assert reply["results"] == [{"_id": 0, "value": [sum(range(700)), 2]}]


def test_map_reduce_into_another_database_with_a_scope(scripts):
    other = scripts.client[scripts.name + "x"]
    scripts.c.insert_one({"k": "a", "v": 1})
    other.o.insert_one({"_id": "a", "value": 10})
    reduce = "function(k, all) { return Array.sum(all) + bonus }"
    out = {"reduce": "o", "db": other.name}
    reply = scripts.command(
        "mapReduce", "c", **SUM | {"reduce": reduce}, scope={"bonus": 2}, out=out
    )
    assert reply["result"] == {"db": other.name, "collection": "o"}
    assert list(other.o.find()) == [{"_id": "a", "value": 15}]
    scripts.client.drop_database(other)


def test_a_failed_map_reduce_leaves_the_output_that_it_would_replace(scripts):
    scripts.c.insert_many({"k": n, "v": n} for n in range(3))
    scripts.o.insert_one({"_id": "old"})
    finalize = "function(k, v) { if (k == 2) throw new Error('no two'); return v }"
    with fails_with(139, "no two"):
        scripts.command("mapReduce", "c", **SUM, finalize=finalize, out="o")
    assert list(scripts.o.find()) == [{"_id": "old"}]


def test_explain_of_map_reduce_shows_how_it_reads_and_writes_nothing(scripts):
    scripts.c.insert_many({"k": n, "v": n} for n in range(9))
    command = {"mapReduce": "c", **SUM, "query": {"k": 5}, "out": "o"}
    explained = scripts.command("explain", command, verbosity="executionStats")
    assert explained["executionStats"]["nReturned"] == 1
    assert scripts.list_collection_names() == ["c"]


def test_map_reduce_needs_the_privileges_of_its_output(start_server, new_postgres_database):
    server = start_server(
        "--auth", "--javascript", postgres=new_postgres_database(), env=FIRST_USER
    )
    root = login(server, "root")
    root.shop.c.insert_one({"k": 1, "v": 1})

    def run(grants, **options):
        privileges = [privilege(*place.split("."), action) for place, action in grants]
        login(server, new_user(root, *privileges)).shop.command("mapReduce", "c", **SUM, **options)

    read = ("shop.c", "find")
    for options, needed in [
        ({"out": {"inline": 1}}, [read]),
        ({"out": "o"}, [read, ("shop.o", "insert"), ("shop.o", "remove")]),
        ({"out": {"reduce": "o", "db": "far"}}, [read, ("far.o", "insert"), ("far.o", "update")]),
        (
            {"out": {"merge": "o"}, "bypassDocumentValidation": True},
            [
                read,
                *(("shop.o", each) for each in ["insert", "update", "bypassDocumentValidation"]),
            ],
        ),
    ]:
        run(needed, **options)
        for lacking in needed:
            with fails_with(UNAUTHORIZED):
                run([grant for grant in needed if grant != lacking], **options)


def test_only_an_inline_map_reduce_runs_while_writes_are_locked(scripts, start_server):
    client = start_server("--javascript").client()
    scripts.c.insert_one({"k": 1, "v": 1})
    client.admin.command("fsync", lock=True)
    try:
        assert client[scripts.name].command("mapReduce", "c", **SUM, out={"inline": 1})["results"]
        with fails_with(50):
            client[scripts.name].command("mapReduce", "c", **SUM, out="o", maxTimeMS=100)
    finally:
        client.admin.command("fsyncUnlock")


def test_no_script_runs_on_the_network_thread_or_before_privileges_are_checked(
    start_server, new_postgres_database
):
    server = start_server(
        "--auth", "--javascript", postgres=new_postgres_database(), env=FIRST_USER
    )
    root = login(server, "root")
    stranger = login(server, new_user(root))
    root.shop.c.insert_one({})
    failing = function("throw new Error('it ran')")
    with fails_with(UNAUTHORIZED):
        stranger.shop.c.aggregate([], let={"v": failing})
    with fails_with(115, "JavaScript"):
        stranger.admin.command({"currentOp": 1, "$ownOps": True, "$where": "true"})

    stages = [{"$documents": function("[{v: arguments[0] + 1}]", "$$v")}]
    assert list(root.shop.aggregate(stages, let={"v": function("6 * 7")})) == [{"v": 43}]

    first = [
        {
            "$setWindowFields": {
                "sortBy": {"a": 1},
                "output": {"z": {"$firstN": {"n": "$$n", "input": "$a"}}},
            }
        }
    ]
    assert len(list(root.shop.c.aggregate(first, let={"n": 1, "v": function("1")}))) == 1
    with fails_with(5787902, "until privileges have been checked"):
        root.shop.c.aggregate(first, let={"n": function("1")})
