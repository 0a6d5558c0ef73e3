"""Material that lives outside the project, which tests read in place."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"


IS_COMPLETE = bool(os.environ.get("BS2_TEST_ALL"))  # .ci/run sets it, so that a skip is a failure.


def shared(name):
    """The path of a file in ../shared. Call it inside a test or a fixture."""
    path = SHARED / name
    if not path.exists():
        pytest.skip(f"../shared/{name} is absent")
    return path
