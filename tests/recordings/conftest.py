import pytest
from support.files.tables import read_one, save


@pytest.fixture
def read(tmp_path):
    """Save columns, text or bytes under a name that tells nothing, and read them with some options."""
    return lambda content, **options: read_one(save(tmp_path / "file.dat", content), **options)
