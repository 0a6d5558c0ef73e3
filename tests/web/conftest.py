"""One site, one browser and, as far as the tests allow, one start of Python for them all."""

import pytest


@pytest.fixture(scope="session")
def browser():
    from web.visiting import chromium, launched

    if not chromium():
        pytest.skip("Chromium is absent: .ci/web installs it")
    with launched() as browser:
        yield browser


@pytest.fixture(scope="session")
def site(browser):
    from bs2web.site import site_folder

    return site_folder()


@pytest.fixture(scope="session")
def shared_visit(browser, site):
    from web.visiting import Visit, serving

    with serving(site) as server, Visit(browser, server.address) as visit:
        yield visit


@pytest.fixture
def visit(shared_visit):
    """The page that stays open. A test opens its own work there."""
    shared_visit.tidy()
    yield shared_visit
    assert shared_visit.faults == []
