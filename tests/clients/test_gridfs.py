"""Files in GridFS, through PyMongo's buckets."""

import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from gridfs import GridFSBucket, NoFile


def test_a_file_larger_than_a_document_is_read_whole_and_in_part(db):
    content = random.Random(1).randbytes(17_000_000)
    bucket = GridFSBucket(db)
    file_id = bucket.upload_from_stream("film.mp4", content)
    with bucket.open_download_stream(file_id) as stream:
        assert stream.read() == content
        stream.seek(16_000_001)
        assert stream.read(300_000) == content[16_000_001:16_300_001]
    assert db.fs.chunks.index_information()["files_id_1_n_1"]["unique"]


def test_revisions_metadata_renaming_and_deleting(db):
    bucket = GridFSBucket(db, "notes", chunk_size_bytes=4)
    ids = [
        bucket.upload_from_stream(name, content, metadata={"tags": tags})
        for name, content, tags in [("a", b"first draft", ["old"]), ("b", b"", ["new", "empty"])]
    ]
    bucket.rename(ids[1], "a")
    assert [file.length for file in bucket.find({"metadata.tags": "new"})] == [0]
    revisions = {bucket.open_download_stream_by_name("a", number).read() for number in (0, 1)}
    assert revisions == {b"first draft", b""}

    bucket.delete(ids[0])
    with pytest.raises(NoFile):
        bucket.open_download_stream(ids[0])
    assert db.notes.chunks.count_documents({}) == 0


def test_first_uploads_at_once_each_make_the_indexes(db):
    contents = {f"file{number}": bytes([number]) * 5000 for number in range(6)}

    def upload(name):
        GridFSBucket(db, chunk_size_bytes=1024).upload_from_stream(name, contents[name])

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(upload, contents))
    assert {file.filename: file.read() for file in GridFSBucket(db).find()} == contents


def test_sql_joins_a_file_of_its_chunks(db, sql):
    GridFSBucket(db, chunk_size_bytes=3).upload_from_stream("greeting", b"hello, world")
    assert sql(
        f"SELECT f.filename_s, string_agg(c.data_r, '' ORDER BY c.n_i) FROM {db.name}.fs_files f"
        f" JOIN {db.name}.fs_chunks c ON c.files_id_x = f._id_x GROUP BY 1"
    ) == [("greeting", b"hello, world")]
