"""The real mongosh and the Node driver."""

from pathlib import Path

from pymongo.database import Database

from support.node import run_application, run_mongosh
from support.process import Server


def test_mongosh_session(server: Server, db: Database, tmp_path: Path) -> None:
    typed = """
        db.book.insertOne({name: "Dune", author: {name: "Herbert"}})
        db.book.insertMany(Array.from({length: 30}, (_, n) => ({n})))
        db.book.find({"author.name": "Herbert"}, {_id: 0})
        db.book.find({n: {$gte: 0}}, {_id: 0})
        it
        show collections
        show dbs
        "recheck " + db.book.find({n: 1}).explain().queryPlanner.shale.recheck
        "objects " + db.stats().objects
    """
    output = run_mongosh(f"{server.uri}/{db.name}", typed, tmp_path)
    assert "Error" not in output
    for expected in [
        "Using MongoDB:\t\t8.2.0",
        "{ name: 'Dune', author: { name: 'Herbert' } }",
        "{ n: 29 }",
        "> book\n",
        "recheck false",
        "objects 31",
    ]:
        assert expected in output
    assert db.book.count_documents({}) == 31


def test_node_driver(server: Server, db: Database, tmp_path: Path) -> None:
    run_application(server.uri, db.name, tmp_path)
    assert db.books.count_documents({}) == 101
