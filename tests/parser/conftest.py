import pytest

import outside
from parser.tokenizer import ABSENT, Tokenizer, installed


@pytest.fixture(scope="session")
def tokenizer():
    if not installed():
        outside.missing(ABSENT)
    with Tokenizer() as running:
        yield running
