import pytest

from parser.tokenizer import ABSENT, Tokenizer, installed


@pytest.fixture(scope="session")
def tokenizer():
    if not installed():
        pytest.skip(ABSENT)
    with Tokenizer() as running:
        yield running
