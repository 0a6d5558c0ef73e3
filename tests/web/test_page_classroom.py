"""Typing, help, parts, tests and the Note tab, as a class uses them. In Chromium."""

import re
import statistics

import pytest
from playwright.sync_api import expect

from web.visiting import HEAD

pytestmark = pytest.mark.slow

ENDED = "The program ended"


def test_a_word_being_typed_has_no_error_and_stays_in_sight(visit):
    visit.open({"long.bs2": HEAD + "HIGH 1\n" * 80})
    visit.append("")
    visit.page.keyboard.type("PULS")
    expect(visit.status).to_have_text("Editing")
    expect(visit.page.get_by_role("option", name="PULSOUT")).to_be_visible()
    expect(visit.problems).to_be_empty()
    visit.page.keyboard.type("OT 1, 750\n")
    expect(visit.problems).to_contain_text("line 83")
    expect(visit.editor.locator(".cm-line").last).to_be_in_viewport(ratio=0.9)
    visit.click("Change to PULSOUT")
    expect(visit.problems).to_be_empty()
    visit.open({"next.bs2": "' the top\n" + "LOW 1\n" * 90})
    expect(visit.editor.get_by_text("the top")).to_be_in_viewport()


def test_blocks_indent_and_tab_does(visit):
    visit.open({"indents.bs2": ""}, "1 error")
    visit.editor.click()
    visit.page.keyboard.type("DO\nIF 1 THEN\nnextPin = 1\nELSE\nLOW 1\nENDIF\nLOOP\nEND")
    visit.page.keyboard.press("Home")
    visit.page.keyboard.press("Tab")
    lines = [
        "DO",
        "  IF 1 THEN",
        "    nextPin = 1",
        "  ELSE",
        "    LOW 1",
        "  ENDIF",
        "LOOP",
        "  END",
    ]
    assert visit.editor.locator(".cm-line").all_text_contents() == lines


def test_text_size_wrapping_and_panes_can_be_changed(visit):
    visit.open({"wide.bs2": "END ' " + "word " * 60})
    line, pane = visit.editor.locator(".cm-line"), visit.region("Editor")
    height, width = line.bounding_box()["height"], pane.bounding_box()["width"]
    visit.click("Larger text")
    assert line.bounding_box()["height"] > height
    visit.click("Smaller text", "Wrap long lines")
    assert line.bounding_box()["height"] > 3 * height
    visit.click("Wrap long lines")
    visit.field("Width of the editor").press("ArrowRight")
    assert pane.bounding_box()["width"] > width
    visit.field("Width of the editor").dblclick()


def test_the_reference_is_searched_and_the_tutorial_is_tested(visit):
    visit.click("Help")
    visit.field("Search PBASIC").fill("pulsout")
    expect(visit.dialog.locator("details[open]")).to_contain_text("2 us on the BS2")
    visit.click("Close", "Examples")
    expect(visit.dialog.locator(".choice").first).to_contain_text("Blink an LED")
    visit.pick("3. Feed a filter")
    visit.await_work("filter.toml")
    visit.tab("Tests")
    visit.click("Run tests")
    expect(visit.page.locator(".tests")).to_contain_text("1 passed, 0 failed")


def test_a_teachers_rig_judges_the_students_program(visit):
    visit.open({"student.bs2": "DEBUG DEC 6 * 9\n"})
    visit.drop({"grade.toml": b'program = "solution.bs2"\nexpect.output = "42"'})
    expect(visit.notices).to_contain_text("Tests")
    visit.tab("Tests")
    visit.click("Run tests")
    tests = visit.page.locator(".tests")
    expect(tests).to_contain_text(re.compile(r"0 passed, 1 failed.*-42.*\+54", re.DOTALL))
    visit.editor.fill("DEBUG DEC 6 * 7")
    expect(tests).not_to_contain_text("failed")
    visit.click("Run tests")
    expect(tests).to_contain_text("1 passed, 0 failed")


def test_parts_look_as_they_are(visit):
    flashes = "".join(f"HIGH {it}\nPAUSE 500\nLOW {it}\n" for it in ("GreenLED", "YellowLED"))
    visit.open({"lamps.bs2": f"{HEAD}GreenLED PIN 1\nYellowLED PIN 2\n{flashes}"})
    for pin, colour in ((1, "green"), (2, "yellow")):
        expect(visit.part(f"led on P{pin}").locator(f"[data-led={colour}]")).to_be_visible()
    visit.page.get_by_role("button", name="P9, unused").click()
    visit.dialog.get_by_role("button", name="LED led", exact=True).click()
    visit.field("colour").fill("blue")
    visit.click("Add")
    expect(visit.part("led on P9").locator("[data-led=blue]")).to_be_visible()
    visit.add_part("7seg")
    visit.click("Add")
    expect(visit.notices).to_contain_text("shares P9 with the led")
    visit.example("robot")
    visit.click("Run")
    expect(visit.part("servo on P12")).to_contain_text("clockwise")
    visit.example("follow-line")
    expect(visit.page.locator(".readings")).to_contain_text("black")


def test_any_serial_pin_has_a_terminal(visit):
    visit.open({"radio.bs2": HEAD + "DO\nSERIN 0, 84, [B0]\nSEROUT 1, 84, [B0 + 1]\nLOOP\n"})
    visit.run_until("Waiting for you to type to P0")
    visit.field("Input to the program").press_sequentially("HAL", delay=100)
    expect(visit.region("Sent on P1").locator(".screen")).to_have_text("IBM")
    visit.field("Timeline").press("Home")
    expect(visit.region("Sent on P1").locator(".screen")).to_have_text("")


def test_the_note_tab_names_its_numbers_and_keeps_the_data(visit, note):
    levels = [9000 + number * 37 % 200 for number in range(64)]
    rows = "".join(f"{number},{level},{level - 8000}\n" for number, level in enumerate(levels))
    visit.drop({"the-note.txt": note.read_bytes()})
    panel = visit.page.get_by_role("tabpanel", name="Note")
    visit.choose("Routine", "Low-pass filter")
    visit.drop({"three.csv": f"time,high,low\n{rows}".encode()})
    expect(panel).to_contain_text("Choose the column")
    visit.choose("Column", "high")
    expect(panel).to_contain_text("for samples from 0 to 4095. Your data has 64 samples outside")
    visit.choose("Column", "low")
    expect(panel).not_to_contain_text("outside")
    visit.choose("Routine", "Filter that settles exactly")
    expect(panel.locator(".legend")).to_contain_text(re.compile(r"level 1\d{3}\b.*exact 1\d{3}\b"))
    expect(panel).to_contain_text("Known to fail")
    visit.choose("Routine", "Least, greatest, mean and deviation")
    expect(visit.field("Answer")).to_contain_text(f"least = 1000greatest = {max(levels) - 8000}")
    expect(visit.field("Answer")).to_contain_text(re.compile(r"deviation = \d\d(\.\d)?$"))
    expect(panel).to_contain_text(f"exact: {statistics.pstdev(levels):.2f}")
    visit.choose("Routine", "The median of seven samples")
    expect(visit.field("Answer")).to_have_text(f"y = {statistics.median(levels[:7]) - 8000}")


def test_small_screens_show_the_parts(visit):
    visit.click("Examples")
    visit.pick("welcome")
    visit.page.set_viewport_size({"width": 1366, "height": 625})
    expect(visit.part("led on P14")).to_be_in_viewport(ratio=1)
    visit.page.set_viewport_size({"width": 390, "height": 700})
    visit.click("Run")
    expect(visit.part("Pins")).to_be_in_viewport(ratio=1)
    expect(visit.part("button on P3")).to_be_in_viewport()


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_nothing_serious(visit, scheme):
    visit.page.emulate_media(color_scheme=scheme)
    found = []
    for name in ("menu", "follow-line"):
        visit.example(name)
        found += visit.serious_findings()
    visit.open({"wrong.bs2": HEAD + "HIGH nope\n"}, "1 error")
    found += visit.serious_findings()
    for name in ("Examples", "My work", "Name and files", "Help", "Add part"):
        visit.click(name)
        expect(visit.dialog).to_be_visible()
        found += visit.serious_findings()
        visit.click("Close")
    visit.add_part("led")
    assert found + visit.serious_findings() == []
