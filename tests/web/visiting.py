"""Drives the page as a person would, by its accessible names."""

import base64
import json
import os
import shutil
import threading
import zlib
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from bs2web.server import Server
from outside import ROOT

PATIENCE_MS = 120_000  # only a broken page waits this long
HEAD = "' {$STAMP BS2}\n' {$PBASIC 2.5}\n"

expect.set_options(timeout=int(os.environ.get("BS2_PATIENCE_MS", PATIENCE_MS)))


def chromium():
    return shutil.which("chromium") or shutil.which("chromium-browser")


@contextmanager
def launched():
    quiet = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium(), args=quiet)


@contextmanager
def running(server):
    threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
    with server:
        yield server
        server.shutdown()


def serving(site, named=None):
    return running(Server(site, named, 0))


def work_of(files):
    """The last file is the target."""
    listed = [{"name": name, "text": text, "encoding": "utf-8"} for name, text in files.items()]
    return {"target": [*files][-1], "files": listed}


def fragment_of(work):
    packed = zlib.compress(json.dumps(work).encode(), wbits=-15)
    return "#work=1." + base64.urlsafe_b64encode(packed).decode().rstrip("=")


class Visit:
    """`faults` gathers the page's errors, and any request to another host."""

    def __init__(self, browser, address, before=""):
        self.address, self.faults = address, []
        self.context = browser.new_context(viewport={"width": 1366, "height": 768})
        self.context.set_default_timeout(int(os.environ.get("BS2_PATIENCE_MS", PATIENCE_MS)))
        self.context.on("request", self._note_request)
        page = self.page = self.context.new_page()
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("console", self._note_message)
        page.add_init_script(before)
        page.goto(address)
        self.editor = page.locator(".cm-content")
        self.status = self.region("Debugger").get_by_role("status")
        self.terminal, self.variables = self.region("Debug Terminal"), self.region("Variables")
        self.notices, self.dialog = page.locator(".notices"), page.get_by_role("dialog")
        self.problems = page.get_by_role("list", name="Problems")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.context.close()

    def _note_request(self, request):
        if not request.url.removeprefix("blob:").startswith("/".join(self.address.split("/")[:3])):
            self.faults.append(request.url)

    def _note_message(self, message):
        if "Content Security Policy" in message.text or "Traceback" in message.text:
            self.faults.append(message.text)

    def tidy(self):
        self.faults.clear()
        self.page.set_viewport_size({"width": 1366, "height": 768})
        self.page.evaluate("document.querySelector('dialog')?.close()")
        self.page.evaluate("document.querySelector('.notices').replaceChildren()")
        self.choose("Speed", "Real time")
        self.tab("Terminal")

    def region(self, name):
        return self.page.get_by_role("region", name=name, exact=True)

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def field(self, name):
        return self.page.get_by_label(name, exact=True)

    def part(self, name):
        return self.page.get_by_role("group", name=name, exact=True)

    def click(self, *names):
        for name in names:
            self.button(name).click()

    def tab(self, name):
        self.page.get_by_role("tab", name=name, exact=True).click()

    def choose(self, name, label):
        self.field(name).select_option(label=label)

    def pick(self, name):
        self.dialog.locator(".choice").filter(
            has=self.page.get_by_text(name, exact=True)
        ).first.click()

    def add_part(self, kind):
        self.click("Add part")
        self.dialog.locator(".tile").filter(
            has=self.page.locator(f"> span:text-is('{kind}')")
        ).click()

    def serious_findings(self):
        """Of axe-core, on the page as it is now."""
        self.page.evaluate(
            f"() => {{ {(ROOT / 'web/node_modules/axe-core/axe.min.js').read_text('utf-8')} }}"
        )
        found = self.page.evaluate("axe.run().then(result => result.violations)")
        serious = [each for each in found if each["impact"] in ("serious", "critical")]
        return [(each["id"], node["html"][:120]) for each in serious for node in each["nodes"]]

    def follow(self, fragment):
        self.page.evaluate("fragment => { location.hash = fragment }", fragment)
        self.page.wait_for_url(self.address)

    def open(self, files, status="Ready"):
        self.follow(fragment_of(work_of(files)))
        self.await_work([*files][-1], status)

    def await_work(self, target, status="Ready"):
        expect(self.page).to_have_title(f"{target} · bs2lab")
        expect(self.status).to_have_text(status)

    def example(self, name):
        self.click("Examples")
        self.pick(name)
        self.await_work(f"{name}.toml")

    def run_until(self, status):
        self.click("Run")
        expect(self.status).to_have_text(status)

    def append(self, text):
        self.editor.click()
        self.page.keyboard.press("Control+End")
        self.page.keyboard.insert_text(text)

    def value(self, name):
        heading = self.page.get_by_role("rowheader", name=name, exact=True)
        return self.variables.get_by_role("row").filter(has=heading).locator(".value")

    def drop(self, files):
        self.page.evaluate(
            """files => {
              const dataTransfer = new DataTransfer();
              for (const [name, text] of files) {
                const bytes = Uint8Array.from(text, each => each.charCodeAt(0));
                dataTransfer.items.add(new File([bytes], name));
              }
              document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
            }""",
            [[name, data.decode("latin-1")] for name, data in files.items()],
        )

    def save_to(self, folder):
        """Each file of a work that has several."""
        self.click("Save")
        expect(self.dialog).to_be_visible()
        for choice in self.dialog.locator(".choice").all():
            with self.page.expect_download() as download:
                choice.click()
            download.value.save_as(folder / download.value.suggested_filename)
        self.click("Close")
