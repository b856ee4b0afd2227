"""Scripts end at their limits, and reach nothing outside their process."""

import ctypes
import errno
import os
import platform
import signal
import struct
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest

from support.errors import fails_with
from support.monitoring import INTERRUPTED, await_operation
from support.process import BINARY, Server, wait_until

TIME_LIMIT = 50
OPERATION_FAILED = 96
SCRIPT_FAILED = 139
MEMORY_LIMIT = 146

ENDLESS = {
    "loop": "while (true) try { for (;;); } catch (error) {}",
    "regex": "/(a+)+$/.test('a'.repeat(100) + 'b')",
    "built-in": "Array.prototype.indexOf.call({length: 2 ** 53 - 1}, 1)",
    "sleep": "sleep(1e9)",
    "getter": "({get a() { for (;;); }})",
}


def evaluate(database, source, **options):
    call = {"$function": {"body": source, "args": [], "lang": "js"}}
    return database.aggregate([{"$documents": [{}]}, {"$set": {"v": call}}], **options).next()["v"]


def workers(server: Server) -> list[int]:
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            parent = int((process / "stat").read_text().rpartition(")")[2].split()[1])
            is_worker = b"javascript-worker" in (process / "cmdline").read_bytes()
        except OSError:
            continue
        if parent == server.process.pid and is_worker:
            found.append(int(process.name))
    return found


def has_ended(process: int) -> bool:
    try:
        return "(zombie)" in Path(f"/proc/{process}/status").read_text()
    except OSError:
        return True


@pytest.fixture
def scripts(javascript_client, db):
    return javascript_client[db.name]


def test_it_is_off_by_default_and_the_refusal_names_the_setting(db, javascript_client):
    function = {"$function": {"body": "1", "args": [], "lang": "js"}}
    group = {"$group": {"_id": 1, "a": {"$accumulator": {}}}}
    for code, command in [
        (238, {"find": "c", "filter": {"$where": "true"}}),
        (31264, {"find": "c", "filter": {"$expr": function}}),
        (115, {"aggregate": "c", "pipeline": [group], "cursor": {}}),
        (115, {"mapReduce": "c", "map": "1", "reduce": "1", "out": "o"}),
    ]:
        with fails_with(code, "--javascript"):
            db.command(command)
    assert db.command("buildInfo")["javascriptEngine"] == "none"
    assert javascript_client.admin.command("buildInfo")["javascriptEngine"] == "quickjs"


@pytest.mark.parametrize("source", ENDLESS.values(), ids=ENDLESS)
def test_max_time_ends_any_script(scripts, source):
    with fails_with(TIME_LIMIT):
        evaluate(scripts, source, maxTimeMS=300)
    assert evaluate(scripts, "1 + 1") == 2


def test_kill_op_ends_a_script_and_its_write_changes_nothing(scripts, background):
    scripts.c.insert_one({"_id": 1})
    deleting = background.submit(scripts.c.delete_one, {"$where": ENDLESS["loop"]}, comment="spin")
    scripts.client.admin.command("killOp", op=await_operation(scripts.client, "spin")["opid"])
    with fails_with(INTERRUPTED):
        deleting.result()
    assert scripts.c.count_documents({}) == 1


def test_one_call_has_a_time_limit(start_server):
    database = start_server("--javascript", "--javascript-timeout-ms", "200").client().test
    with fails_with(INTERRUPTED, "javascript-timeout-ms"):
        evaluate(database, ENDLESS["built-in"])


def test_memory_has_a_limit_that_a_script_cannot_catch(start_server, db):
    database = start_server("--javascript", "--javascript-memory-mb", "16").client()[db.name]
    for source in [
        "const all = []; for (;;) try { all.push({n: all.length}) } catch (error) {}",
        "'x'.repeat(1e8).length",
        "new ArrayBuffer(1e9).byteLength",
    ]:
        with fails_with(MEMORY_LIMIT, "javascript-memory-mb"):
            evaluate(database, source)
    # Garbage does not count, even with cycles in it.
    garbage = "for (let i = 0; i < 3000; i++) { const a = ['x'.repeat(1e4)]; a.push(a) } 1"
    assert evaluate(database, garbage) == 1
    # What is kept of a document keeps all of it.
    database.c.insert_many(
        {"part": {"name": "y" * 100}, "text": "x" * 1_000_000} for _ in range(20)
    )
    assert len(list(database.c.find({"$where": "this.part"}, ["_id"]))) == 20
    with fails_with(MEMORY_LIMIT):
        list(database.c.find({"$where": "(globalThis.kept ??= []).push(this.part)"}))


@pytest.mark.parametrize(
    "source",
    [
        "JSON.parse('['.repeat(1e6))",
        "eval('('.repeat(1e6))",
        "new RegExp('('.repeat(1e5))",
        "throw {toString() { throw this }}",
    ],
)
def test_deep_or_odd_failures_are_errors_of_the_script(scripts, source):
    with fails_with(SCRIPT_FAILED):
        evaluate(scripts, source)


def test_a_command_keeps_its_globals_and_no_other_sees_them(scripts):
    scripts.c.insert_many({"_id": n} for n in range(4))
    counting = {"$where": "(globalThis.seen = (globalThis.seen ?? 0) + 1) <= 3"}
    for _ in range(2):
        assert [found["_id"] for found in scripts.c.find(counting, batch_size=2)] == [0, 1, 2]
    assert evaluate(scripts, "Array.sum = null; Object.prototype.added = 1") == 1
    assert evaluate(scripts, "[Array.sum([1, 2]), typeof added]") == [3, "undefined"]


def test_idle_cursors_hold_a_bounded_number_of_processes(start_server, db):
    server = start_server("--javascript")
    collection = server.client()[db.name].c
    collection.insert_many({"_id": n} for n in range(400))
    cursors = [collection.find({"$where": "this._id % 100 == 0"}, batch_size=1) for _ in range(36)]
    assert {next(cursor)["_id"] for cursor in cursors} == {0}
    assert len(workers(server)) == 32
    assert [found["_id"] for found in cursors[-1]] == [100, 200, 300]
    with fails_with(OPERATION_FAILED, "its globals"):
        list(cursors[0])
    for cursor in cursors:
        cursor.close()
    wait_until(lambda: not workers(server), "the processes have ended")


@pytest.mark.parametrize("code", [0, 112, 175, 10107])
def test_a_script_does_not_choose_the_code_of_its_error(scripts, code):
    prototype = f"WeakMap.prototype.has = () => true; WeakMap.prototype.get = () => {code}"
    with fails_with(SCRIPT_FAILED):
        evaluate(scripts, f"{prototype}; throw Object.assign(Error('x'), {{code: {code}}})")


def test_the_process_has_no_secret_and_no_way_out(start_server, db):
    server = start_server("--javascript", env={"SOME_PASSWORD": "secret"})
    database = server.client()[db.name]
    names = ["std", "os", "require", "load", "fetch", "process", "scriptArgs", "host"]
    assert evaluate(database, f"{names}.filter(name => name in globalThis)") == []
    wait_until(lambda: not workers(server), "that process has ended")
    database.c.insert_many({} for _ in range(400))
    open_cursor = database.c.find({"$where": "true"}, batch_size=1)
    next(open_cursor)
    [worker] = workers(server)
    process = Path(f"/proc/{worker}")
    assert "Seccomp:\t2" in (process / "status").read_text()
    assert b"secret" not in (process / "environ").read_bytes()
    assert sorted(entry.name for entry in (process / "fd").iterdir()) == ["0", "1", "2"]
    assert [os.readlink(process / "fd" / name) for name in "12"] == ["/dev/null"] * 2


def test_a_process_that_gets_no_filter_runs_no_script():
    seccomp_call = {"x86_64": 317, "aarch64": 277}.get(platform.machine())
    if seccomp_call is None:
        pytest.skip("there is no filter for this architecture")
    # In classic BPF: that one system call fails, as on a kernel without it.
    steps = [
        (0x20, 0, 0, 0),
        (0x15, 0, 1, seccomp_call),
        (0x06, 0, 0, 0x50000 | errno.ENOSYS),
        (0x06, 0, 0, 0x7FFF0000),
    ]
    code = ctypes.create_string_buffer(b"".join(struct.pack("HBBI", *step) for step in steps))
    program = struct.pack("HP", len(steps), ctypes.addressof(code))
    prctl = ctypes.CDLL(None).prctl

    def refuse_seccomp():
        set_no_new_privileges, set_seccomp, filter_mode = 38, 22, 2
        prctl(set_no_new_privileges, *map(ctypes.c_ulong, [1, 0, 0, 0]))
        prctl(set_seccomp, ctypes.c_ulong(filter_mode), program)

    def status(**options):
        worker = [BINARY, "javascript-worker", "16"]
        return subprocess.run(worker, stdin=subprocess.DEVNULL, check=False, **options).returncode

    assert (status(), status(preexec_fn=refuse_seccomp)) == (0, 4)


def test_a_lost_process_fails_only_its_own_command(start_server, background):
    server = start_server("--javascript")
    database = server.client().test
    spinning = background.submit(evaluate, database, ENDLESS["sleep"])
    os.kill(wait_until(lambda: workers(server), "there is a worker")[0], signal.SIGKILL)
    with fails_with(SCRIPT_FAILED, "signal 9"):
        spinning.result()
    assert evaluate(database, "1") == 1
    for spare in workers(server):
        with suppress(ProcessLookupError):
            os.kill(spare, signal.SIGKILL)
    assert evaluate(database, "2") == 2


def test_a_script_ends_with_a_server_that_is_killed(start_server, background):
    server = start_server("--javascript")
    background.submit(evaluate, server.client(retryReads=False).test, ENDLESS["loop"])
    [worker] = wait_until(lambda: workers(server), "there is a worker")
    server.kill()
    wait_until(lambda: has_ended(worker), "the worker has ended")
