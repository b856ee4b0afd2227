from pathlib import Path

import pytest
from pymongo.database import Database

from support.files import Files
from support.process import Server


@pytest.fixture
def files(server: Server, db: Database, tmp_path: Path) -> Files:
    return Files(server.uri, db, tmp_path)
