"""What a new user does in VS Code. `.ci/vscode` runs this."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

DIST = Path(__file__).resolve().parents[1] / "dist"
PROGRAM = """' {$STAMP BS2}
' {$PBASIC 2.5}
total VAR Word
total = 5
total = totl * 3
DEBUG DEC total, CR
' expect: 15
"""
SETTINGS = {
    "workbench.startupEditor": "none",
    "workbench.secondarySideBar.defaultVisibility": "hidden",
    "security.workspace.trust.startupPrompt": "always",
    "chat.disableAIFeatures": True,
    "telemetry.telemetryLevel": "off",
    "terminal.integrated.gpuAcceleration": "off",  # so that its text is in the page
}


@pytest.fixture
def page(tmp_path):
    (folder := tmp_path / "project").mkdir()
    (folder / "total.bs2").write_text(PROGRAM)
    (user := tmp_path / "data/User").mkdir(parents=True)
    (user / "settings.json").write_text(json.dumps(SETTINGS))
    path = f"{os.environ['PATH']}{os.pathsep}{Path(sys.executable).parent}"
    env = os.environ | {"EXTENSIONS_GALLERY": "{}", "HOME": str(tmp_path), "PATH": path}
    command = [shutil.which("code-server"), "--user-data-dir", user.parent]
    command += ["--extensions-dir", tmp_path / "extensions"]
    subprocess.run([*command, "--install-extension", DIST / "bs2lab.vsix"], env=env, check=True)
    with socket.create_server(("127.0.0.1", 0)) as free:
        address = f"127.0.0.1:{free.getsockname()[1]}"
    command += ["--auth=none", "--disable-telemetry", "--disable-update-check"]
    command += ["--bind-addr", address]
    server = subprocess.Popen(command, env=env, stdout=subprocess.PIPE, start_new_session=True)
    try:
        assert any(b"listening" in line for line in server.stdout)
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.goto(f"http://{address}/?folder={folder}")
            expect.set_options(timeout=60_000)
            try:
                yield page
            finally:
                page.screenshot(path=DIST / "last.png")
    finally:
        os.killpg(server.pid, signal.SIGTERM)


def palette(page, command):
    page.keyboard.press("F1")
    page.keyboard.type(command)
    page.locator(".quick-input-list").get_by_text(command, exact=True).first.click()


def test_see_an_error_fix_it_press_f5_and_step_back(page):
    page.get_by_role("button", name="No, I don't trust").click()
    page.get_by_role("treeitem", name="total.bs2").dblclick()
    expect(page.locator(".view-line").nth(4)).to_contain_text("totl")
    page.wait_for_timeout(5000)
    expect(page.locator(".squiggly-error")).to_have_count(0)

    palette(page, "Workspaces: Manage Workspace Trust")
    page.get_by_role("button", name="Trust", exact=False).filter(has_text="Trust").first.click()
    expect(page.get_by_text("You trust this folder")).to_be_visible()
    page.locator(".monaco-modal-editor-block").click(position={"x": 5, "y": 5})
    page.get_by_role("treeitem", name="total.bs2").dblclick()
    expect(page.locator(".squiggly-error")).to_have_count(1)
    page.locator(".view-line").get_by_text("totl").click()
    page.keyboard.press("Control+.")
    expect(page.get_by_text("Change to total")).to_be_visible()
    page.screenshot(path=DIST / "error.png")
    page.keyboard.press("Enter")
    expect(page.locator(".squiggly-error")).to_have_count(0)
    expect(page.locator(".codelens-decoration")).to_contain_text("2 of 26 bytes of RAM")

    page.locator(".view-line").nth(5).click()
    page.keyboard.press("F9")
    page.keyboard.press("F5")
    expect(page.get_by_role("treeitem", name="total, value 15")).to_be_visible()
    page.locator(".codicon-debug-step-back").click()
    expect(page.get_by_role("treeitem", name="total, value 5")).to_be_visible()
    page.screenshot(path=DIST / "stepped-back.png")
    page.keyboard.press("Shift+F5")

    palette(page, "Stamp: Test")
    expect(page.locator(".terminal-wrapper.active")).to_contain_text("1 passed")
    palette(page, "Stamp: Run")
    expect(page.locator(".terminal-wrapper.active")).to_contain_text("the program ended")

    # With an error in the program, the download ends before it looks for a port.
    page.locator(".view-line").nth(5).click()
    page.keyboard.type(", nope ")
    palette(page, "Stamp: Download")
    expect(page.locator(".terminal-wrapper.active")).to_contain_text("is not defined")
