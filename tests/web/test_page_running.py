"""The editor, the board, the arena, the instruments and the debugger, in Chromium."""

import json
import re

import pytest
from playwright.sync_api import expect

from bs2vm.parts.catalogue import kinds
from command import cli
from web.visiting import HEAD, Visit

pytestmark = pytest.mark.slow


ENDED = "The program ended"
SUMS = HEAD + "a VAR Word\nb VAR Byte\na = 300\nb = a + 2 * 3\nDEBUG DEC b, CR\nEND\n"


def rig(*parts, program="p.bs2"):
    return f'program = "{program}"\npart = [{", ".join(f"{{ {part} }}" for part in parts)}]\n'


def test_the_editor_works_while_python_starts_and_run_waits_for_it(browser, shared_visit):
    held_back = """
      const Real = Worker;
      window.Worker = class extends Real {
        set onmessage(handler) {
          super.onmessage = handler && (event => gate.then(() => handler(event)));
        }
      };
      const gate = new Promise(resolve => { window.release = resolve });"""
    with Visit(browser, shared_visit.address, before=held_back) as visit:
        visit.editor.fill(HEAD + "DEBUG DEC 6 * 7\n")
        visit.page.keyboard.type("freq")
        expect(visit.page.get_by_role("option", name="FREQOUT")).to_be_visible()
        visit.editor.fill(HEAD + "DEBUG DEC 6 * 7\n")
        expect(visit.editor.locator(".code-keyword")).to_have_text("DEBUG")
        visit.click("Run")
        expect(visit.status).to_have_text("Starting Python…")
        visit.page.evaluate("release()")
        expect(visit.terminal).to_have_text("42")
        assert visit.faults == []


def test_errors_advice_and_gauges_follow_the_typing(visit):
    visit.open({"typing.bs2": HEAD + "total VAR Word\nHIGH 1\n"})
    expect(visit.page.get_by_role("meter", name="RAM")).to_have_attribute("aria-valuenow", "2")
    visit.append("totl = 1\n")
    expect(visit.problems).to_contain_text(re.compile(r"error.*line 5.*total"))
    expect(visit.editor.locator(".cm-lintRange-error")).to_have_text("totl")
    visit.editor.fill(HEAD + "total VAR Word(3)\ntotal = 1000\nDEBUG total\n")
    expect(visit.problems).to_contain_text(re.compile(r"advice.*line 5"))
    expect(visit.page.get_by_role("meter", name="RAM")).to_have_attribute("aria-valuenow", "6")
    expect(visit.field("EEPROM")).not_to_have_attribute("aria-valuenow", "0")


def test_a_restart_finds_what_was_written_and_a_reset_does_not(visit):
    counter = "DATA 5\nREAD 0, B0\nWRITE 0, B0 + 1\nDEBUG DEC B0\n"
    restart = "Restart, keeping EEPROM"
    visit.open({"starts.bs2": HEAD + counter})
    expect(visit.button(restart)).to_be_hidden()
    for clicks, shown in ((["Run"], 5), ([restart], 6), ([restart], 7), (["Reset", "Run"], 5)):
        visit.click(*clicks)
        expect(visit.terminal).to_have_text(str(shown))
        expect(visit.status).to_have_text(ENDED)


def test_completion_and_hover_know_the_programs_names(visit):
    visit.open({"names.bs2": HEAD + "laps VAR Byte  ' so far\nlaps = 200\n"})
    visit.append("DEBUG DEC ")
    visit.page.keyboard.type("la")
    expect(visit.page.get_by_role("option", name="laps")).to_be_visible()
    visit.page.wait_for_timeout(200)  # the list ignores keys for a moment
    visit.page.keyboard.press("Tab")
    visit.run_until(ENDED)
    expect(visit.terminal).to_have_text("200")
    visit.editor.locator(".cm-line").last.click()
    visit.page.keyboard.press("Control+i")
    about = visit.page.locator(".about-name")
    expect(about).to_contain_text(re.compile(r"laps VAR Byte +' so far= 200 +\$C8"))
    visit.page.keyboard.press("Home")
    expect(about).to_be_hidden()
    visit.editor.get_by_text("DEBUG").hover()
    expect(about).to_contain_text("Usual mistake")


def test_a_run_gives_the_command_lines_output(visit):
    visit.example("smooth")
    visit.choose("Speed", "Flat out")
    visit.run_until("The samples ran out")
    expected = cli("run", "smooth").out
    assert visit.terminal.inner_text().strip() == expected.expandtabs().strip()
    visit.tab("Plot")
    plot = visit.page.get_by_role("tabpanel", name="Plot")
    expect(plot.get_by_role("img")).to_have_accessible_name(re.compile("smoothed, 119 points"))


def test_parts_light_turn_show_sound_and_answer(visit):
    program = HEAD + (
        't VAR Word\nSEROUT 0, 84, [22, 12, "Hi"]\nPULSOUT 12, 1000\n'
        "DO\n  OUT14 = IN3 : OUTPUT 14\n"
        "  IF IN3 THEN FREQOUT 9, 100, 440\n  HIGH 7 : PAUSE 5 : RCTIME 7, 1, t\nLOOP\n"
    )
    names = {"led": 14, "button": 3, "servo": 12, "piezo": 9, "serial-lcd": 0}
    parts = [f'kind = "{kind}", pin = {pin}' for kind, pin in names.items()]
    visit.page.evaluate(
        """() => { const start = OscillatorNode.prototype.start;
        OscillatorNode.prototype.start = function (at) {
          document.body.dataset.heard = this.frequency.value; start.call(this, at) } }"""
    )
    visit.open({"p.bs2": program, "parts.toml": rig(*parts, 'kind = "rc", pin = 7, source = 0')})
    visit.click("Run")
    led = visit.part("led on P14").locator(".caption")
    expect(visit.part("serial-lcd on P0")).to_contain_text("Hi")
    expect(visit.part("servo on P12")).to_contain_text("135° · 2 ms")
    mouse, keys = visit.page.mouse, visit.page.keyboard
    visit.button("Press button on P3").hover()
    for down, up in (
        (mouse.down, mouse.up),
        *((lambda k=k: keys.down(k), lambda k=k: keys.up(k)) for k in ("Space", "1")),
    ):
        down()
        expect(led).to_have_text("on")
        up()
        expect(led).to_have_text("off")
    expect(visit.page.locator("body")).to_have_attribute("data-heard", re.compile(r"^4[34]\d"))
    visit.field("ohms of rc on P7").press("End")
    expect(visit.part("rc on P7")).to_contain_text("50000 ohms")
    expect(visit.value("t")).to_have_text(re.compile(r"^3\d\d\d$"))  # the manual: 600 x kΩ x µF
    visit.part("rc on P7").locator(".dial").click(position={"x": 60, "y": 8})
    expect(visit.part("rc on P7")).to_contain_text("25000 ohms")


def test_a_knob_stays_turned_for_the_next_run_until_reset(visit):
    program = HEAD + "t VAR Word\nLOW 7 : PULSOUT 7, 5 : PULSIN 7, 1, t\nDEBUG DEC t / 29\n"
    visit.open({"p.bs2": program, "knob.toml": rig('kind = "ping", pin = 7, source = 40')})
    expect(visit.part("ping on P7")).to_contain_text("40 cm")
    visit.run_until(ENDED)
    visit.field("centimetres of ping on P7").press("Home")
    expect(visit.part("ping on P7")).to_contain_text("2 cm")
    visit.click("Run")
    expect(visit.terminal).to_have_text("2")
    visit.click("Reset", "Run")
    expect(visit.terminal).to_have_text("40")


def test_a_guess_is_marked_and_edited_into_a_rig_that_the_command_line_runs(visit, tmp_path):
    visit.open({"blink.bs2": HEAD + "HIGH 5\nPAUSE 300\nLOW 5\n"})
    guess = visit.page.get_by_text("Guess", exact=True)
    expect(guess).to_be_visible()
    visit.click("Edit led on P5")
    visit.field("pin").fill("99")
    visit.click("Apply")
    expect(visit.dialog.get_by_role("alert")).to_contain_text("no pin 99")
    visit.click("Close")
    visit.add_part("piezo")
    visit.click("P2", "Add")
    expect(visit.part("piezo on P2")).to_be_visible()
    expect(guess).to_be_hidden()
    visit.save_to(tmp_path)
    parts = json.loads(cli("run", tmp_path / "blink.toml", "--json").out)["parts"]
    assert [(each["kind"], each["pins"]) for each in parts] == [("led", [5]), ("piezo", [2])]


def test_every_kind_is_drawn(visit):
    visit.open({"kinds.bs2": HEAD + "END\n"})
    for kind in kinds():
        visit.add_part(kind)
        visit.click("Add")
        expect(visit.dialog).to_be_hidden()
        visit.tab("Board")
        card = visit.page.get_by_role("group", name=re.compile(f"^{kind} on"))
        expect(card).not_to_contain_text(re.compile("undefined|NaN|object"))
        card.get_by_role("button", name="Edit").click()
        visit.click("Remove")
        expect(card).to_be_hidden()


def test_the_robot_is_dragged_meets_a_drawn_wall_and_is_taken_back(visit, tmp_path):
    program = HEAD + "DO WHILE IN5\n  PULSOUT 13, 850\n  PULSOUT 12, 650\n  PAUSE 20\nLOOP\n"
    files = {"p.bs2": program, "floor.toml": "size = [200, 100]\nstart = [100, 50, 0]\n"}
    visit.open(files | {"drive.toml": 'program = "p.bs2"\narena = "floor.toml"\n'})
    floor, readings = visit.field("Arena floor"), visit.page.locator(".readings")

    def drag(*points):
        box = floor.locator(".floor").bounding_box()
        for number, (x, y) in enumerate(points):
            visit.page.mouse.move(
                box["x"] + box["width"] * x / 200, box["y"] + box["height"] * (1 - y / 100)
            )
            if not number:
                visit.page.mouse.down()
        visit.page.mouse.up()

    visit.click("Move")
    drag((100, 50), (40, 30))
    expect(readings).to_contain_text("40, 30 cm")
    visit.click("Wall")
    drag((70, 5), (70, 95))
    expect(floor.locator(".wall:not(.draft)")).to_have_attribute("d", "M70 5L70 95")
    visit.click("Tape")
    for key in ("ArrowUp", "Space", "ArrowUp", "ArrowUp", "Enter"):
        floor.press(key)
    expect(floor.locator(".tape:not(.draft)")).to_have_count(1)
    visit.run_until(ENDED)
    expect(readings).to_contain_text("left whiskerpressed")
    at_the_wall = re.compile("6[01], 30 cm")  # whiskers reach 10 cm ahead of the axle
    expect(readings).to_contain_text(at_the_wall)
    visit.field("Timeline").press("Home")
    expect(readings).to_contain_text("40, 30 cm")
    visit.field("Timeline").press("End")
    expect(readings).to_contain_text(at_the_wall)
    visit.save_to(tmp_path)
    (robot,) = json.loads(cli("run", tmp_path / "drive.toml", "--json").out)["parts"]
    expect(readings).to_contain_text(f"{robot['x']:.0f}, {robot['y']:.0f} cm")


def test_the_terminal_takes_input_and_the_analyser_shows_pulses(visit):
    program = HEAD + 'n VAR Word\nDEBUGIN DEC n\nDEBUG "twice: ", DEC 2 * n\n'
    visit.open({"input.bs2": program + "LOW 4\nPULSOUT 4, 50000\nPAUSE 50\n"})
    visit.run_until("Waiting for you to type")
    visit.terminal.get_by_role("textbox").press_sequentially("21\n")
    expect(visit.terminal).to_have_text("21 twice: 42")
    expect(visit.status).to_have_text(ENDED)
    visit.tab("Logic")
    expect(visit.page.get_by_role("tabpanel", name="Logic")).to_contain_text(
        re.compile("P4.*100 ms")
    )


def test_breakpoints_steps_and_explanations(visit):
    visit.open({"sums.bs2": SUMS})
    current = visit.editor.locator(".current-line")
    visit.page.locator(".cm-lineNumbers").get_by_text("6", exact=True).click()
    visit.run_until("Breakpoint at line 6")
    expect(current).to_have_text("b = a + 2 * 3")
    expect(visit.field("The 26 bytes of RAM")).to_have_text("2C01" + "00" * 24)
    expect(visit.field("Explanation")).to_contain_text(re.compile("302.*906.*138 wrapped from 906"))
    visit.click("Step", "Step")
    expect(visit.terminal).to_have_text("138")
    visit.click("Back", "Back")
    expect(current).to_have_text("b = a + 2 * 3")
    expect(visit.value("b")).to_have_text("0")
    expect(visit.terminal).to_have_text("")
    visit.field("Explain").fill("a / 7")
    expect(visit.field("Explanation")).to_contain_text("42")
    visit.field("Explain").fill("")
    visit.click("Reset")
    expect(visit.value("a")).to_have_text("0")


def test_it_works_by_keyboard_and_a_breakpoint_follows_its_line(visit):
    visit.open({"keys.bs2": SUMS})
    visit.editor.focus()
    keys = ["Control+End", "ArrowUp", "ArrowUp", "Control+b", "Home", "Enter", "Control+Enter"]
    for key in keys:
        visit.page.keyboard.press(key)
    expect(visit.status).to_have_text("Breakpoint at line 8")
    for key, line in (("Control+.", 9), ("Control+,", 8)):
        visit.page.keyboard.press(key)
        expect(visit.status).to_have_text(f"Paused at line {line}")
    visit.page.keyboard.press("Escape")
    visit.page.keyboard.press("Tab")
    expect(visit.editor).not_to_be_focused()


def test_line_by_line_shows_each_statement(visit):
    visit.open({"slow.bs2": HEAD + "DO\n  PAUSE 60000\n  TOGGLE 1\nLOOP\n"})
    visit.choose("Speed", "Line by line")
    visit.click("Run")
    for text in ("TOGGLE 1", "PAUSE 60000"):
        expect(visit.editor.locator(".current-line")).to_have_text(text)
    visit.click("Pause")


def test_an_endless_program_leaves_the_page_alive(visit):
    visit.open({"endless.bs2": HEAD + "n VAR Word\nDO\n  n = n + 1\n  DEBUG DEC n, CR\nLOOP\n"})
    visit.choose("Speed", "Flat out")
    visit.click("Run")
    expect(visit.value("n")).to_have_text(re.compile(r"^([2-6]\d{4}|1[1-9]\d{3})$"))
    visit.click("Pause")
    expect(visit.status).to_contain_text("Paused")
    numbers = [*map(int, visit.terminal.inner_text().split()[:-1])]
    assert len(numbers) > 9900
    assert numbers == [n % 65536 for n in range(numbers[0], numbers[0] + len(numbers))]


def test_a_hung_worker_is_replaced_and_no_work_is_lost(visit):
    visit.open({"hung.bs2": "HIGH 1\n"})
    visit.page.workers[-1].evaluate("self.onmessage = () => { for (;;); }; 0")
    visit.append('DEBUG "still here"')
    expect(visit.notices).to_contain_text("started again")
    visit.click("Run")
    expect(visit.terminal).to_have_text("still here")


def test_a_phone_has_nothing_to_scroll_sideways(visit):
    visit.example("lcd-clock")
    visit.page.set_viewport_size({"width": 360, "height": 740})
    for name in ("Board", "Arena", "Note"):
        visit.tab(name)
        assert visit.page.evaluate("document.documentElement.scrollWidth") == 360
