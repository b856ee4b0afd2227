"""Files that may mean something other than what is stored."""

from datetime import datetime

import pytest

GERMAN = "n\td\n1.234\t31.01.2024\n800\t01.02.2024\n"
TIME = datetime(2024, 1, 2, 3, 4, 5, 123000)


@pytest.mark.parametrize(
    ("content", "value", "words"),
    [
        (GERMAN.encode("utf-16"), 1.234, "give --decimal ,"),
        (GERMAN.replace("\t", ","), 1.234, "give --decimal ,"),
        ("n,x\n1.234,a\n800,b\n", 1.234, "give --decimal ,"),
        ("n|x\n1.234|a\n", 1.234, "give --decimal ,"),
        ("n;p\n52.520;1,5\n48.137;2,25\n", 52520, "give --decimal ."),
        ("n.double();p\n52.520;1,5\n", 52520, "give --decimal ."),
        ('n,p\n"1,234",1.5\n', 1234, "give --decimal ,"),
        ("n,x\n4.00638E+12,a\n", 4.00638e12, '--type "n=string"'),
        ("n;x\n4,00638E+12;a\n", 4.00638e12, '--type "n=string"'),
        ("n,x\n2024-01-02 03:04:05.123456,a\n", TIME, "end at the millisecond"),
        ("n,x\n'=x,a\n", "=x", "apostrophe"),
        ("n,x\n'-5,a\n", "-5", "apostrophe"),
    ],
)
def test_a_doubtful_reading_of_a_column_is_noted(files, content, value, words):
    assert words in files.load("c.csv", content).stderr
    assert files.stored("c")[0]["n"] == value


@pytest.mark.parametrize(
    ("name", "content", "flags"),
    [
        ("c.csv", GERMAN, ["--decimal", ","]),
        ("c.csv", "n,x\n1.234,a\n0.5,b\n", []),
        ("c.csv", "Ann,Oslo\nBo,Oslo\n", ["--header-line", "1"]),
        ("c.csv", "ann@example.com,Oslo\nbo@example.com,Oslo\n", ["--columns", "mail,city"]),
        ("c.csv", "n\tx\n1.234\t1.5\n", []),
        ("c.csv", "n,x\n1.5E+03,'tis\n", []),
        ("c.csv", "n,x\n2024-01-02 03:04:05.123000,a\n", []),
        ("c.csv", ",a,b\n0,,\n1,2,3\n", []),
        ("c.json", '{"a": {"x": 1}, "b": {"y": 1}}', []),
        ("c.json", '{"a": {"x": 1}, "b": {"x": 1}}\n' * 2, []),
    ],
)
def test_a_plain_file_gets_no_note(files, name, content, flags):
    assert files.load(name, content, *flags).stderr == ""


def test_another_column_settles_the_order_of_dates_unless_it_has_dots(files):
    files.load("c.csv", "a,b\n01/02/2024,31/01/2024\n")
    assert files.stored("c")[0]["a"] == datetime(2024, 2, 1)
    assert "--date-order" in files.load("c.csv", "a,b\n01/02/2024,31.01.2024\n", status=1).stderr


@pytest.mark.parametrize(
    "content",
    [
        '{"a": {"0": 1, "1": 2}, "b": {"0": 3, "1": 4}}',
        '{"a": {"0": 1, "1": 2}}',
        '{"x": {"a": 1, "b": 3}, "y": {"a": 2, "b": 4}}',
        '{"columns": ["a"], "index": [0, 1], "data": [[1], [2]]}',
    ],
)
def test_a_table_in_one_document_is_noted(files, content):
    assert 'orient="records"' in files.load("c.json", content).stderr
    assert len(files.stored("c")) == 1


def test_the_rows_of_a_table_with_a_schema_are_its_data(files):
    content = '{"schema": {"fields": [{"name": "a", "type": "integer"}]}, "data": [{"a": 1}]}'
    assert '--unwrap "data"' in files.load("c.json", content).stderr


def test_the_last_row_of_a_header_of_several_is_noted(files):
    content = ",v,w\n,sum,max\nk,,\na,3,2\n"
    assert "--header-line 3" in files.load("c.csv", content).stderr
    files.load("d.csv", content, "--header-line", "3", "--columns", "k,v,w")
    assert files.stored("d") == [{"k": "a", "v": 3, "w": 2}]


@pytest.mark.parametrize(
    "content",
    [
        "Ann,Oslo\nBo,Rome\nCy,Oslo\nDi,Oslo\n",
        "ann@example.com\nbo@example.com\n",
        "Ann,https://example.com/ann\nBo,https://example.com/bo\n",
        "5ca4bbc7a2dd94ee5816238c,Ann\n5ca4bbc7a2dd94ee5816238d,Bo\n",
    ],
)
def test_a_header_that_may_be_a_record_is_noted_once(files, content):
    assert files.load("c.csv", content).stderr.count("no header, give the names with --col") == 1


def test_a_repeated_header_is_noted(files):
    notes = files.load("c.csv", "a,b\nx,y\na,b\nz,w\na,b\n").stderr
    assert notes.count("note:") == 1 and "c.csv:3: note: this row repeats the header" in notes
