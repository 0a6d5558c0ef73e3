"""Nothing is lost, and nothing is called saved that is not. In Chromium."""

import json
import re
import shutil

import pytest
from playwright.sync_api import expect

from bs2web.named_files import NamedFiles
from command import eventually
from web.visiting import HEAD, Visit, serving, work_of

pytestmark = pytest.mark.slow

ENDED = "The program ended"
LIT = {"p.bs2": "HIGH 1\n", "p.toml": 'program = "p.bs2"\npart = [{ kind = "led", pin = 1 }]\n'}


def state(visit):
    return visit.page.locator(".work-state")


def test_what_the_page_makes_is_written_beside_the_file_and_the_disk_is_followed(
    browser, site, tmp_path
):
    (path := tmp_path / "a.bs2").write_bytes(b'DEBUG "25\xb0C"\r\n')
    (tmp_path / "a.toml").write_text("# unrelated")
    with serving(site, NamedFiles(str(path))) as server, Visit(browser, server.address) as visit:
        visit.await_work("a.bs2")
        visit.add_part("led")
        visit.click("P7", "Add")
        visit.await_work("a-2.toml")
        expect(state(visit)).to_have_text("saved to disk")
        assert "pin = 7" in (tmp_path / "a-2.toml").read_text()
        assert (tmp_path / "a.toml").read_text() == "# unrelated"

        visit.append("' it\u2019s warm")
        expect(state(visit)).to_have_text("not saved to disk")
        visit.run_until(ENDED)
        expect(visit.terminal).to_have_text("25°C")
        visit.click("Save")
        expect(state(visit)).to_have_text("saved to disk")
        assert path.read_bytes() == b'DEBUG "25\xb0C"\r\n\' it\x92s warm\r\n'

        path.write_text("HIGH 7\n")
        expect(visit.editor).to_have_text("HIGH 7")
        path.unlink()
        expect(state(visit)).to_have_text("not saved to disk")
        visit.click("Save")
        expect(state(visit)).to_have_text("saved to disk")
        assert path.read_text() == "HIGH 7\n"
    with serving(site, NamedFiles(str(path))) as server, Visit(browser, server.address) as visit:
        expect(visit.part("led on P7")).to_be_visible()


def test_a_removed_part_returns_and_what_was_typed_since_stays(visit):
    visit.open(LIT)
    visit.click("Edit led on P1", "Remove")
    expect(visit.part("led on P1")).to_be_hidden()
    visit.append("' typed since")
    visit.tab("Board")
    visit.page.keyboard.press("Control+z")
    expect(visit.part("led on P1")).to_be_visible()
    expect(visit.editor).to_contain_text("typed since")
    visit.page.keyboard.press("Control+y")
    expect(visit.part("led on P1")).to_be_hidden()


def test_an_erased_wall_returns(visit):
    arena = "size = [200, 100]\nstart = [30, 50, 0]\n[[wall]]\npoints = [[100, 0], [100, 100]]\n"
    rig = 'program = "p.bs2"\narena = "floor.toml"\n'
    visit.open({"p.bs2": "END", "floor.toml": arena, "walled.toml": rig})
    visit.tab("floor.toml")
    visit.click("Erase")
    visit.field("Arena floor").click()
    expect(visit.editor).not_to_contain_text("[100, 100]")
    visit.page.keyboard.press("Control+z")
    expect(visit.editor).to_contain_text("[100, 100]")


def test_files_are_renamed_copied_and_removed_and_a_strange_rig_does_not_take_over(visit):
    visit.open({name: f"{text}\n" for name, text in LIT.items()})
    visit.drop({"other.toml": b'program = "absent.bs2"'})
    expect(visit.notices).to_contain_text("for another program")
    visit.click("Name and files", "Remove other.toml")
    for old, new in (("the project", "Lab 3"), ("p.bs2", "lamp.bs2")):
        visit.field(f"Name of {old}").fill(new)
        visit.field(f"Name of {old}").press("Enter")
    visit.click("Copy lamp.bs2", "Close")
    tabs = visit.field("Files of this project").get_by_role("tab")
    expect(tabs).to_have_text(["lamp.bs2", "lamp-2.bs2", "p.toml"])
    expect(visit.page.locator(".work-name")).to_have_text("Lab 3")
    visit.run_until(ENDED)


def test_a_long_table_and_one_added_to_an_example_are_kept(browser, site):
    table = b"level\n" + b"1234\n" * 1_250_000
    with serving(site) as server, Visit(browser, server.address) as visit:
        visit.await_work("welcome.bs2")
        visit.drop({"long.csv": table})
        expect(state(visit)).to_have_text("kept in this browser")
        visit.click("New")
        visit.page.reload()
        visit.click("My work")
        visit.pick("welcome.bs2")
        visit.click("Name and files")
        expect(visit.dialog).to_contain_text(f"{len(table):,} bytes")


@pytest.mark.parametrize("before", ["", "IDBObjectStore.prototype.put = () => { throw Error() }"])
def test_a_long_text_of_format_1_survives_its_move_even_if_that_fails(browser, site, before):
    work = work_of({"long.csv": "1\n" * 100_000, "old.bs2": "END"}) | {"format": 1}
    with serving(site) as server, Visit(browser, server.address, before) as visit:
        visit.page.evaluate("text => { localStorage['bs2lab.work.old'] = text }", json.dumps(work))
        visit.click("My work")
        visit.pick("old.bs2")
        stored = "JSON.parse(localStorage['bs2lab.work.old']).format"
        eventually(lambda: visit.page.evaluate(stored) == (1 if before else 2))
        visit.page.reload()
        visit.click("Name and files")
        expect(visit.dialog).to_contain_text("200,000 bytes")


def test_new_projects_have_names_and_previews_and_deleting_is_undone(visit):
    for number in range(3):
        visit.click("New")
        visit.editor.fill(f"PAUSE 77{number}")
    visit.click("My work")
    rows = visit.dialog.locator(".choice").filter(has_text="PAUSE 77")
    expect(rows).to_have_count(3)
    names = rows.locator("b").all_inner_texts()
    assert len(set(names)) == 3
    visit.click(f"Delete {names[1]}")
    expect(rows).to_have_count(2)
    visit.dialog.get_by_role("button", name="Undo").click()
    expect(rows).to_have_count(3)


def test_another_tabs_change_is_shown(visit):
    visit.open({"both.bs2": "END\n"})
    with visit.context.new_page() as other:
        other.goto(visit.address)
        other.locator(".cm-content").fill("STOP")
        expect(visit.editor).to_have_text("STOP")
        expect(visit.notices).to_contain_text("Another tab")


def test_a_source_with_no_suffix_is_a_program(visit):
    visit.drop({"homework": f'\' by a student\n{HEAD}DEBUG "mine"'.encode()})
    visit.await_work("homework")
    visit.append(', "!"')
    visit.run_until(ENDED)
    expect(visit.terminal).to_have_text("mine!")


def test_it_starts_with_the_server_gone_and_takes_up_a_new_version(browser, site, tmp_path):
    site = shutil.copytree(site, tmp_path / "site")
    is_kept = "navigator.serviceWorker.ready.then(() => caches.keys())"
    with serving(site) as server:
        visit = Visit(browser, server.address)
        visit.editor.fill('DEBUG "offline"')
        [old] = visit.page.evaluate(is_kept)
        session = visit.context.new_cdp_session(visit.page)
        errors = session.send("Page.getInstallabilityErrors")["installabilityErrors"]
        assert {each["errorId"] for each in errors} <= {"in-incognito"}

        listed, index = site / "offline.js", site / "index.html"
        listed.write_text(re.sub(r'"version": "', '"version": "next', listed.read_text()))
        index.write_text(index.read_text().replace("<body>", '<body data-version="next">'))
        visit.page.reload()
        visit.await_work("welcome.bs2")
        eventually(lambda: old not in visit.page.evaluate(is_kept))
    with visit:
        visit.page.reload()
        expect(visit.page.locator("body")).to_have_attribute("data-version", "next")
        visit.run_until(ENDED)
        expect(visit.terminal).to_have_text("offline")
        assert visit.faults == []
        with serving(site) as other:
            attempt = "url => fetch(url, { mode: 'no-cors' }).then(() => 'sent', () => 'refused')"
            assert visit.page.workers[0].evaluate(attempt, other.address) == "refused"
