import io

import pytest

from lwtools.network.topology import topology


@pytest.fixture
def read(tmp_path):
    """Save text or bytes as a file, and read it."""

    def read(content, name="network.txt", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return topology(path, **options)

    return read


@pytest.fixture
def saved():
    """The bytes that ``write(file)`` writes."""

    def saved(write):
        write(file := io.BytesIO())
        return file.getvalue()

    return saved
