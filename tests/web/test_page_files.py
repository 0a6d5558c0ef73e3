"""Files, links, kept work, the note and downloads, in Chromium."""

import json
import re
import signal
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from bs2web.named_files import NamedFiles
from command import PATIENCE, cli, start
from download.mock_stamp import MockStamp
from web.visiting import HEAD, Visit, fragment_of, running, serving, work_of

pytestmark = pytest.mark.slow


ENDED = "The program ended"

# Frozen: what the first release put in a link, and in the browser's storage. Never change these.
FIRST_LINK = (
    "#work=1.dY1NCsIwEIWvMsy6urAbEdyI0vYArpouok1LaDIJ6QhC6d1NCkEQXL6_7y3IMoyK8QQ46DDznp01WCRl1B"
    "ztdkGSVn0Lj_mQclbvbVU3VQ2loOvtcq9A4BCcBQlG0yRQUKoqerpe05jqLx52R1wL-MXm38z1wY1BWjgnZj5ORC8D"
    "R7ddYNLUb7lRvYhbrynKEtbu72-3fgA"
)
FIRST_KEPT = (
    '{"target":"old.toml","files":[{"name":"old.bs2","text":"DEBUG \\"5\\u00b0\\"\\nEND\\n",'
    '"encoding":"latin-1"},{"name":"old.toml","text":"program = \\"old.bs2\\"\\n",'
    '"encoding":"utf-8"}],"breakpoints":[["old.bs2",2]],"isPristine":false,'
    '"changed":1700000000000,"format":1}'
)


def test_the_first_formats_still_open_and_a_newer_one_is_left_alone(visit):
    visit.follow(FIRST_LINK)
    visit.await_work("first.toml")
    visit.run_until(ENDED)
    expect(visit.terminal).to_have_text("from a link")
    expect(visit.part("led on P3")).to_contain_text("on")

    newer = FIRST_KEPT.replace('"format":1', '"format":3').replace("old", "newer")
    store = "([key, text]) => localStorage.setItem('bs2lab.work.' + key, text)"
    visit.page.evaluate(store, ["old", FIRST_KEPT])
    visit.page.evaluate(store, ["newer", newer])
    visit.click("My work")
    visit.pick("old.toml")
    visit.await_work("old.toml")
    visit.run_until("Breakpoint at line 2")
    expect(visit.terminal).to_have_text("5°")
    assert visit.page.evaluate("localStorage.getItem('bs2lab.work.newer')") == newer


def test_opening_anything_keeps_the_work_that_was_there(visit):
    visit.open({"mine.bs2": "END\n"})
    openings = [
        lambda: visit.example("menu"),
        lambda: visit.open({"linked.bs2": "END"}),
        lambda: (visit.drop({"dropped.bs2": b"END"}), visit.await_work("dropped.bs2")),
        lambda: visit.click("New"),
    ]
    for number, opening in enumerate(openings):
        visit.append(f"' thought {number}\n")
        opening()
        expect(visit.editor).not_to_contain_text("thought")
        visit.click("My work")
        visit.pick("mine.bs2")
        expect(visit.editor).to_contain_text(f"thought {number}")


def test_another_tabs_edit_is_not_overwritten(visit):
    visit.open({"twice.bs2": "END ' one\n"})
    key = "bs2lab.work." + visit.page.evaluate("sessionStorage.getItem('bs2lab.latest')")
    visit.page.evaluate("k => { localStorage[k] = localStorage[k].replace('one', 'two') }", key)
    visit.append("' three")
    texts = [
        json.loads(each)["files"][0]["text"]
        for each in visit.page.evaluate(
            "Object.values(localStorage).filter(text => text.includes('twice.bs2'))"
        )
    ]
    assert sorted(texts) == ["END ' one\n' three", "END ' two\n"]


@pytest.mark.parametrize(
    ("fragment", "message"),
    [
        (FIRST_LINK[:-20], "cannot be read"),
        ("#work=2.AAAA", "newer bs2lab"),
        (fragment_of(work_of({"../bundle/difflib.py": "1 / 0"})), "name is not allowed"),
        (fragment_of(work_of({"big.bs2": " " * 5_000_000})), "cannot be read"),
        (fragment_of([]), "no files"),
    ],
    ids=["cut", "newer", "outside", "huge", "shapeless"],
)
def test_a_bad_link_is_explained_and_changes_nothing(visit, fragment, message):
    visit.open({"before.bs2": "END"})
    visit.follow(fragment)
    expect(visit.notices).to_contain_text(message)
    visit.await_work("before.bs2")


def test_output_comments_names_and_python_files_stay_text(visit):
    markup = "<img src=x onerror=document.title=1><b>bold</b>"
    files = {f"{name}.py": "raise SystemExit" for name in ("tomlkit", "openpyxl", "fractions")}
    source = f'{HEAD}x VAR Byte \' {markup}\nDEBUG "{markup}"\nHIGH 1\nPAUSE 500\nLOW 1\n'
    visit.open(files | {"<img src=x>.bs2": source})
    visit.run_until(ENDED)
    expect(visit.terminal).to_have_text(markup)
    visit.click("Keep it")
    visit.await_work("<img src=x>.toml")
    expect(visit.page.locator("img[src=x]")).to_have_count(0)


def test_a_source_is_opened_and_saved_with_its_bytes(visit, tmp_path):
    (path := tmp_path / "degrees.bs2").write_bytes(b'DEBUG "9\xb0\x80"\n')
    with visit.page.expect_file_chooser() as chooser:
        visit.click("Open")
    chooser.value.set_files(path)
    visit.await_work("degrees.bs2")
    visit.run_until(ENDED)
    expect(visit.terminal).to_have_text(cli("run", path).out)
    with visit.page.expect_download() as download:
        visit.page.keyboard.press("Control+s")
    assert download.value.path().read_bytes() == path.read_bytes()


def test_an_export_works_on_a_static_host_and_keeps_work_and_links(browser, site, tmp_path):
    assert cli("web", "--export", tmp_path / "class/lab").code == 0
    host = ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)
    )
    with running(host), Visit(browser, f"http://127.0.0.1:{host.server_port}/class/lab/") as visit:
        visit.editor.fill('DEBUG "kept"')
        visit.page.reload()
        expect(visit.editor).to_have_text('DEBUG "kept"')
        visit.click("Share")
        link = visit.field("Link").input_value()
        assert visit.faults == []
        with Visit(browser, link) as friend:
            friend.run_until(ENDED)
            expect(friend.terminal).to_have_text("kept")
            assert friend.faults == []
            # The same host by another name stands for any other.
            elsewhere = f"http://localhost:{host.server_port}/"
            attempt = "url => fetch(url, { mode: 'no-cors' }).then(() => 'sent', () => 'refused')"
            for place in (friend.page, friend.page.workers[0]):
                assert place.evaluate(attempt, elsewhere) == "refused"


@pytest.mark.posix
def test_the_command_opens_a_file_and_saves_back_but_never_over_a_change(browser, site, tmp_path):
    (path := tmp_path / "p.bs2").write_bytes(b"' 5\xb0\r\nHIGH 1\r\n")
    server = start("web", path, "--port", "0", "--no-browser")
    try:
        with Visit(browser, server.stdout.readline().decode().strip()) as visit:
            visit.append("LOW 1\n")
            visit.page.reload()
            expect(visit.page.get_by_text("not saved to disk")).to_be_visible()
            visit.click("Save")
            expect(visit.notices).to_contain_text("Saved p.bs2")
            assert path.read_bytes() == b"' 5\xb0\r\nHIGH 1\r\nLOW 1\r\n"

            visit.append("' from the page\n")
            path.write_bytes(b"' from elsewhere\r\n")
            visit.click("Save")
            expect(visit.dialog).to_contain_text("has changed on disk")
            visit.click("Load from disk")
            expect(visit.editor).to_have_text("' from elsewhere")
            visit.click("My work")
            visit.dialog.locator(".choice").filter(has_not_text="from disk").click()
            expect(visit.editor).to_contain_text("from the page")
            assert path.read_bytes() == b"' from elsewhere\r\n"
    finally:
        server.send_signal(signal.SIGINT)
        errors = server.communicate(timeout=PATIENCE)[1]
    assert b"Traceback" not in errors


def test_the_note_is_dropped_and_fed_a_signal_and_a_csv(visit, note, tmp_path):
    visit.drop({"note.txt": note.read_bytes()})
    panel = visit.page.get_by_role("tabpanel", name="Note")
    visit.choose("Routine", "Low-pass filter")
    visit.choose("Signal", "A ramp")
    expect(panel.get_by_role("img")).to_have_accessible_name(
        "Plot of sample, 161 points; smoothed, 160 points; exact, 161 points"
    )
    visit.drop({"levels.csv": b"level\n4000\n300\n2222\n4095\n17\n"})
    expect(panel.locator(".legend")).to_contain_text("sample 17smoothed 3468")
    visit.run_until("The samples ran out")
    visit.save_to(tmp_path)
    assert (
        visit.terminal.inner_text().split() == cli("run", tmp_path / "note-smooth.toml").out.split()
    )


def test_the_command_opens_a_shipped_routine_with_the_note(browser, site, note):
    named = NamedFiles("note/linear", str(note))
    with serving(site, named) as server, Visit(browser, server.address) as visit:
        expect(visit.field("Routine")).to_have_value("note/linear")
        expect(visit.page.locator(".legend").first).to_contain_text("sample")


def test_the_note_is_pasted_and_a_subroutine_is_given_values(visit, note):
    visit.open({"other.bs2": "END"})
    visit.tab("Note")
    visit.field("Paste the note").fill(note.read_text("utf-8"))
    visit.choose("Routine", "The greatest sample")
    visit.field("x").fill("5,60,7,8,9,10,11")
    visit.field("x").press("Enter")
    expect(visit.page.locator(".results")).to_contain_text("y = 60")


TWO_BLOCKS = 'DEBUG "alive and well"\n'
MOCK_SERIAL = """name => {
  let feed, timer;
  const give = bytes => bytes.length && feed.enqueue(Uint8Array.from(bytes));
  const stream = () => new ReadableStream({ start: controller => { feed = controller } });
  const port = {
    async open({ baudRate }) {
      await window[name]("open", baudRate);
      port.readable = stream();
      const write = async data => give(await window[name]("send", [...data]));
      port.writable = new WritableStream({ write });
    },
    async setSignals(signals) {
      await window[name]("signals", signals);
      if (!signals.break) return;
      const broken = feed;  // the echo of a break spoils the stream, as it does in Chrome
      port.readable = stream();
      broken.error(new DOMException("", "BreakError"));
    },
    close: () => window[name]("close", null),
  };
  navigator.serial.requestPort = async () => port;
}"""


def connect(visit, stamp):
    """Gives the list of what happened to the port."""
    events = []

    def handle(event, value):
        was_pulsed = any(it[0] == "signals" and it[1]["dataTerminalReady"] for it in events[-2:])
        if event == "signals" and not value["break"] and was_pulsed:
            stamp.reset()
        events.append((event, value))
        return [*stamp.take(bytes(value)), *stamp.output()] if event == "send" else None

    name = f"stamp{id(stamp)}"
    visit.page.expose_function(name, handle)
    visit.page.evaluate(MOCK_SERIAL, name)
    visit.click("Download", "Choose a port and send")
    return events


def test_a_download_puts_the_image_on_a_mock_stamp(visit, write, tmp_path):
    source = HEAD + TWO_BLOCKS
    visit.open({"real.bs2": source})
    events = connect(visit, stamp := MockStamp(needs_reset=True))
    expect(visit.dialog).to_contain_text("new program is whole")
    expect(visit.region("The Stamp's output")).to_have_text("alive and well")
    assert cli("build", write("real.bs2", source), "-o", "real.bin").code == 0
    assert events[0] == ("open", 9600)
    assert stamp.slots[0][-32:] == (tmp_path / "real.bin").read_bytes()[-32:]


@pytest.mark.parametrize(
    ("stamp", "message"),
    [
        (MockStamp("BS2sx", needs_reset=True), "the chip is a BS2sx.*Nothing was written"),
        (MockStamp(faults={1: 1}, needs_reset=True), "bad checksum.*is not whole"),
    ],
)
def test_a_failed_download_says_what_became_of_the_chip(visit, stamp, message):
    visit.open({"failing.bs2": HEAD + TWO_BLOCKS})
    events = connect(visit, stamp)
    expect(visit.dialog).to_contain_text(re.compile(message))
    expect(visit.button("Choose a port and send")).to_be_enabled()
    assert events[-1][0] == "close"
