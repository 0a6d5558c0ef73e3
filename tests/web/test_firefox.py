"""The main path in Firefox. Playwright cannot drive a stock one, so Mozilla's own client does."""

import shutil
import socket

import pytest
from marionette_driver import By, Wait
from marionette_driver.errors import NoSuchElementException, StaleElementException
from marionette_driver.keys import Keys
from marionette_driver.marionette import Marionette

from bs2web.named_files import NamedFiles
from command import PATIENCE
from web.visiting import HEAD, serving

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not FIREFOX, reason="needs Firefox")]


@pytest.fixture
def firefox(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    log = str(tmp_path / "firefox.log")
    client = Marionette(bin=FIREFOX, port=port, headless=True, gecko_log=log)
    client.start_session()
    client.set_window_rect(width=1366, height=900)
    yield client
    client.cleanup()


def test_edit_run_step_back_wire_save_drive_and_start_offline(firefox, site, tmp_path):
    def until(condition):
        unsettled = (NoSuchElementException, StaleElementException)
        return Wait(firefox, PATIENCE, ignored_exceptions=unsettled).until(lambda _: condition())

    def find(selector):
        return until(lambda: firefox.find_element(By.CSS_SELECTOR, selector))

    def see(selector, text):
        until(lambda: text in find(selector).text)

    def click(*names):
        for name in names:
            find(f"button[aria-label='{name}']").click()

    (path := tmp_path / "p.bs2").write_text(f"{HEAD}n VAR Byte\n")
    with serving(site, NamedFiles(str(path))) as server:
        firefox.navigate(server.address_for_one_visit())
        see(".status", "error")
        find(".cm-line:last-child").click()
        typed = f"n = 6 * 7{Keys.ENTER}DEBUG DEC n{Keys.ENTER}"
        firefox.actions.sequence("key", "keyboard").send_keys(typed).perform()
        click("Run")
        see(".terminal", "42")
        click("Reset", "Step")
        see(".status", "Paused at line 5")
        click("Back")
        see(".status", "Ready")
        click("Add part")
        find(".tile").click()
        find("dialog .primary").click()
        see(".part", "led")
        click("Save")
        see(".notices", "Saved p.bs2")
        assert "6 * 7" in path.read_text() and (tmp_path / "p.toml").exists()
        until(lambda: firefox.execute_script("return !!navigator.serviceWorker.controller"))
    firefox.navigate(server.origin)  # Its refresh would pass by the service worker.
    see(".cm-content", "6 * 7")
    click("Examples")
    firefox.find_element(By.XPATH, "//b[.='follow-line']").click()
    see(".readings", "black")
    click("Run")
    until(lambda: "driven\n0 cm" not in find(".readings").text)
