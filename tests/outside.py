"""Material that lives outside the project, which tests read in place."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"


def missing(reason):
    """Skip the test, except in CI, where everything must run."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def shared(name):
    """The path of a file in ../shared. Call it inside a test or a fixture."""
    path = SHARED / name
    if not path.exists():
        missing(f"../shared/{name} is absent")
    return path
