import pytest
from serial.tools import list_ports


@pytest.fixture(autouse=True)
def ports(monkeypatch):
    """The system's list of ports, which is empty unless a test adds to it."""
    listed = []
    monkeypatch.setattr(list_ports, "comports", lambda: listed)
    return listed
