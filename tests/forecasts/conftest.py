import pytest

from tests.making import person, signed_in


@pytest.fixture
def operator(db):
    return signed_in(person("operator"))
