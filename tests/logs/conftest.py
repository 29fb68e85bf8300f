import io

import pytest

from queuebook.logs import read_calls


@pytest.fixture
def calls():
    """`read_calls` on text or bytes that are written in the test."""

    def read(content, **arguments):
        data = content if isinstance(content, bytes) else content.encode()
        return read_calls(io.BytesIO(data), **arguments)

    return read
