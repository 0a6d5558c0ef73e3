import os
import signal

import pytest
from hypothesis import settings

from outside import IS_COMPLETE, shared

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


# nohup and background jobs ignore these signals, and the commands that tests start would inherit
# that. A handler is not inherited.
for name in ("SIGINT", "SIGHUP", "SIGQUIT"):
    if (number := getattr(signal, name, None)) and signal.getsignal(number) == signal.SIG_IGN:
        signal.signal(number, signal.default_int_handler if name == "SIGINT" else lambda *_: None)


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out the tests that are slow")


def pytest_collection_modifyitems(config, items):
    for item in items:
        if os.name != "posix" and item.get_closest_marker("posix"):
            item.add_marker(pytest.mark.skip(reason="needs POSIX"))
    if config.getoption("quick"):
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and IS_COMPLETE:
        report.outcome, report.longrepr = "failed", f"nothing may be skipped: {report.longrepr[2]}"
    return report


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Makes a file in an empty working folder, and gives its name."""
    monkeypatch.chdir(tmp_path)

    def write(name, contents):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return name

    return write


@pytest.fixture
def note():
    return shared("note/stamp-math-note-5.txt")
