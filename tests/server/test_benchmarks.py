"""The benchmarks still run. Their figures are never asserted."""

import subprocess
import sys

from support.process import BINARY, ROOT, environment


def test_scaling_reports_every_row_at_a_tiny_size():
    command = [sys.executable, ROOT / "bench/scaling.py", "--binary", BINARY]
    command += ["--documents", "200", "--rounds", "3", "--connections", "20", "--elements", "50"]
    report = subprocess.check_output(command, env=environment(), text=True)
    for row in ["indexed lookup", "sort with limit", "update by _id", "group", "sort, no index"]:
        assert row in report
    assert "$size after $unwind" in report
    assert "scan of 2,000" in report
    assert "20 idle connections" in report


def test_churn_reports_every_workload_and_their_results_are_right():
    command = [sys.executable, ROOT / "bench/churn.py", "--binary", BINARY, "--layout=folded"]
    command += ["--minutes", "0.02", "--clients", "4", "--backlog", "50"]
    command += ["--postgres-setting=fsync=off"]
    report = subprocess.check_output(command, env=environment(), text=True)
    for row in ["queue,", "counter,", "arrays,", "ttl,", "all, per CPU second", "Shale's memory"]:
        assert f"| {row}" in report


def test_growth_reports_every_row_at_a_tiny_size():
    command = [sys.executable, ROOT / "bench/growth.py", "--binary", BINARY]
    command += ["--collections", "10", "--documents", "20", "--rounds", "1", "--idle", "0.1"]
    command += ["--postgres-setting=fsync=off"]
    report = subprocess.check_output(command, env=environment(), text=True)
    for row in ["start", "listCollections", "listDatabases", "find by _id", "update by _id"]:
        assert f"| {row}" in report


def test_files_reports_every_row_at_a_tiny_size():
    command = [sys.executable, ROOT / "bench/files.py", "--binary", BINARY]
    command += ["--megabytes", "0.1", "--rounds", "1"]
    report = subprocess.check_output(command, env=environment(), text=True)
    for row in ["bulk insert", "import JSON", "import XML", "transform XML", "JSON import reaches"]:
        assert row in report


def test_disk_reports_the_tables_of_both_layouts(tmp_path):
    (tmp_path / "places.json").write_text('{"a": {"b": [1, 2]}}\n')
    command = [sys.executable, ROOT / "bench/disk.py", "--binary", BINARY, "--documents", "5"]
    report = subprocess.check_output(
        [*command, tmp_path / "places.json"], env=environment(), text=True
    )
    cells = report.splitlines()[-1].split(" | ")
    assert (cells[0], cells[2], cells[4]) == ("| `places`", "3", "1")


def test_views_reports_every_kind_of_column_and_the_answers_agree():
    command = [sys.executable, ROOT / "bench/views.py", "--binary", BINARY]
    command += ["--documents", "100", "--rounds", "1"]
    report = subprocess.check_output(command, env=environment(), text=True)
    for row in ["text", "a date", "a whole number", "mixed numbers"]:
        assert f"| filter on {row} |" in report


def test_the_libpqxx_comparison_reports_every_row(new_postgres_database):
    command = [BINARY.parent / "shale-bench-libpqxx", new_postgres_database(), "20"]
    report = subprocess.check_output(command, text=True)
    for row in ["flat rows", "embeddings", "reading the catalog", "adding a column"]:
        assert row in report


def test_the_comparison_runs_every_workload_and_the_answers_agree(
    start_server, new_postgres_database, tmp_path
):
    servers = [
        f"{name}={start_server(*flags, postgres=new_postgres_database()).uri}"
        for name, flags in [("pushdown", ["--replica-set", "a"]), ("memory", ["--no-pushdown"])]
    ]
    sizes = ["--documents", "10", "--analytics", "300", "--operations", "4", "--rounds", "1"]
    chart = tmp_path / "chart.svg"
    command = [BINARY.parent / "shale-bench", *servers, *sizes, "--chart", chart]
    report = subprocess.check_output(command, text=True)
    figures, summary, floors, _ = report.split("\n\n")
    assert figures.count("| ragged: ") == 24
    assert "| everything |" in summary
    assert "| flat: find by _id | 1.0 |" in floors
    assert "analytics: distinct" in chart.read_text()


def test_the_comparison_runs_on_a_file_of_documents(server, tmp_path):
    (tmp_path / "own.json").write_text('{"_id": "x", "a": {"b": [1, 2]}}\n')
    command = [BINARY.parent / "shale-bench", f"a={server.uri}", "--file", tmp_path / "own.json"]
    report = subprocess.check_output(
        [*command, "--documents=20", "--rounds=1", "--only=find by"], text=True
    )
    assert "| file: find by _id" in report
    assert server.client().bench.file.find_one(7)["a"] == {"b": [1, 2]}
    server.client().drop_database("bench")


def test_the_cost_of_protection_is_reported_for_both_layouts(tmp_path):
    (tmp_path / "places.json").write_text('{"a": {"b": [1, 2]}}\n')
    command = [sys.executable, ROOT / "bench/protection.py", "--binary", BINARY, "--documents", "3"]
    report = subprocess.check_output(
        [*command, tmp_path / "places.json"], env=environment(), text=True
    )
    assert [line.count("%") for line in report.splitlines()] == [0, 4, 4, 4, 4]


def test_the_plans_of_two_servers_give_the_same_answers(start_server, new_postgres_database):
    uris = [
        start_server(flag, postgres=new_postgres_database()).uri
        for flag in ["--layout=folded", "--no-pushdown"]
    ]
    command = [sys.executable, ROOT / "bench/plans.py", *uris, "--documents=1000", "--rounds=1"]
    assert len(subprocess.check_output(command, text=True).splitlines()) > 40


def test_the_benchmark_of_many_collections_reports_every_row(start_server, new_postgres_database):
    uri = start_server(postgres=new_postgres_database()).uri
    command = [sys.executable, ROOT / "bench/many.py", uri, uri, "--size=20", "--pause=0"]
    report = subprocess.check_output(command, text=True)
    for row in ["$pop", "listDatabases", "dropDatabase"]:
        assert row in report


def test_exact_vector_search_agrees_with_numpy(server):
    command = [sys.executable, ROOT / "bench/vectors.py", server.uri, "--vectors=1000"]
    report = subprocess.check_output([*command, "--dimensions=8", "--queries=3"], text=True)
    assert [row.split(" | ")[-1] for row in report.splitlines() if "NumPy" in row] == [
        "1.000 |"
    ] * 2
    server.client().drop_database("bench")


def test_mapped_writes_are_compared_with_sql_for_every_change():
    command = [sys.executable, ROOT / "bench/mapped_writes.py", "--binary", BINARY]
    report = subprocess.check_output(
        [*command, "--orders=10", "--updates=5"], env=environment(), text=True
    )
    assert [line.count("x |") for line in report.splitlines()] == [0, 0] + [2] * 6
