"""The live board: on a real terminal, and drawn at every size."""

import signal
from pathlib import Path

import pytest
from prompt_toolkit.utils import get_cwidth

from bs2.board.compiling import Additions, compile_project
from bs2.debugger.controller import Controller
from bs2.realtime import pacer
from bs2.rigs.part_specs import REQUIRED, defaults
from bs2.rigs.setup import Setup
from bs2.terminal.live_board.layout import frame
from bs2.terminal.live_board.session import LiveSession
from bs2vm.parts.catalogue import kinds
from command import V25, cli
from terminal import Terminal

pytestmark = pytest.mark.slow


BUTTON = {"kind": "button", "pin": 3}
KNOB = (
    V25
    + """Lamp PIN 14
DO
  HIGH 7 : PAUSE 1 : RCTIME 7, 1, W0
  DEBUG HOME, "knob ", DEC4 W0, CR, "flipped ", BIN1 IN2, CR
  IF IN3 THEN HIGH Lamp : FREQOUT 4, 60000, 880
  PULSOUT 12, 750
LOOP
"""
)


def session_of(source, **rig):
    setup, project = (
        Setup(Path("p.bs2")).overridden(rig),
        compile_project(V25 + source, Additions()),
    )
    controller = Controller(lambda: (setup, project), is_live=True)
    controller.reset()
    return LiveSession(controller)


def text_of(session, width=100, height=40):
    return ["".join(text for _, text in line) for line in frame(session, width, height)]


@pytest.mark.parametrize("kind", kinds())
def test_every_kind_is_drawn_within_any_size_and_answers_every_key(kind):
    needed = [key for key, default in defaults(kind).items() if default is REQUIRED]
    part = {"kind": kind} | {key: str(pin) for pin, key in enumerate(needed)}
    session = session_of('DO : DEBUG 27, REP "x"\\200, CR : TOGGLE 0 : LOOP', part=[part])
    for _ in range(len(session.controls.handles) + 1):
        session.run_for(0.2)
        session.controls.select(1)
        session.controls.nudge(1)
        session.press("\r")
        for width, height in [(20, 12), (45, 24), (79, 23), (200, 60)]:
            lines = text_of(session, width, height)
            assert len(lines) <= height
            assert max(map(get_cwidth, lines)) <= width
    assert kind in "\n".join(text_of(session))
    assert "\x1b" not in "".join(lines)


def test_it_keeps_to_the_wall_clock_at_the_chosen_speed(monkeypatch):
    now = 100.0
    monkeypatch.setattr(pacer.time, "monotonic", lambda: now)
    session = session_of("SERIN 5, 84, [B0]")  # for which nothing is due
    seen = []
    for key in ["", "", "+", " ", " "]:
        session.press(key)
        session.advance()
        seen.append(session.controller.board.seconds)
        now += 0.25
    assert (seen, session.stop) == ([0, 0.25, 1, 1, 1.75], None)


def test_a_display_and_an_arena_are_shown():
    session = session_of(
        'SEROUT 0, 84, [22, 12, "Hello"] : PAUSE 999', part=[{"kind": "serial-lcd"}]
    )
    session.run_for(0.5)
    assert any(" Hello " in line for line in text_of(session))
    assert "─ Arena " in text_of(session_of("END", arena="maze"))[0]


@pytest.mark.posix
def test_keys_work_the_board_and_the_output_stays(write, tmp_path):
    parts = ["rc pin=7 source=3930", "button pin=3", "led pin=14"]
    words = ["run", write("p.bs2", KNOB), *(f"--part={part}" for part in parts)]
    with Terminal(*words, home=tmp_path) as terminal:
        terminal.show("$ earlier\r\n")
        terminal.wait_for("1.5 ms pulses")
        terminal.wait_for("knob 0250")  # 3930 ohms and 0.1 uF fall to 1.4 V in 500 us
        terminal.type("\x1b[C", until="knob 0282")
        terminal.type("2", until="flipped 1")
        terminal.type("3", until="880 Hz")
        terminal.wait_for("led P14 ● on")
        terminal.type(" ", until="paused")
        terminal.type("q", until="LED on P14: lit once")
        assert terminal.lines[:3] == ["$ earlier", "knob 0282", "flipped 1"]
        assert terminal.exit_code() == 130


@pytest.mark.posix
def test_debugin_gets_the_keys_until_tab(tmp_path):
    with Terminal("run", "menu", home=tmp_path) as terminal:
        terminal.wait_for("go to the program")
        terminal.type("l", until="led P0 ● on")
        terminal.type("\t+", until="speed 3x")
        terminal.type("\ta3\r4\r", until="3 + 4 = 7")
        terminal.type("q", until="the program")
        assert terminal.exit_code() == 0


@pytest.mark.posix
def test_a_hang_up_saves_the_eeprom(write, tmp_path):
    words = ["run", write("p.bs2", V25 + "WRITE 0, 42\nDO : TOGGLE 0 : PAUSE 500 : LOOP")]
    with Terminal(*words, "--eeprom", "e.bin", home=tmp_path) as terminal:
        terminal.wait_for("Board")
        terminal.child.kill(signal.SIGHUP)
        assert terminal.exit_code() == 130
    assert Path("e.bin").read_bytes()[0] == 42


def test_a_pipe_gets_no_panel():
    assert cli("run", "menu", "--panel").code == 2


def test_a_tap_lasts_until_the_program_has_looked():
    session = session_of("DO : PAUSE 700 : B0 = B0 + IN3 : B1 = B1 + IN4 : LOOP", part=[BUTTON])
    seen = []
    for keys in ("3", "m4", "3", "3"):
        for key in keys:
            session.press(key)
        session.run_for(2.12)
        seen.append((session.controller.board.read("B0"), session.controller.board.read("B1")))
    assert seen == [(1, 0), (1, 1), (4, 1), (4, 1)]


def test_keys_go_to_a_serin_on_any_pin_and_its_answer_is_shown():
    session = session_of(
        'DO : SERIN 14, 84, [B0] : SEROUT 15, 84, ["got ", B0] : LOOP', arena="room"
    )
    session.run_for(0.2)
    assert "SERIN waits on P14" in "\n".join(text_of(session))
    session.type(b"x")
    session.run_for(0.2)
    screen = "\n".join(text_of(session))
    assert "Sent on P15" in screen and "got x" in screen


@pytest.mark.posix
def test_the_board_starts_with_a_guess_that_can_be_dropped_or_kept(write, tmp_path):
    write("p.toml", "# mine")
    name = write("p.bs2", V25 + "DO : IF IN3 THEN HIGH 14\nPAUSE 10 : LOOP")
    with Terminal("run", name, home=tmp_path) as terminal:
        terminal.wait_for("Board, as guessed")
        terminal.type("3", until="led P14 ● on")
        terminal.type("k", until="saved as p-2.toml")
        terminal.type("g", until="g guess")
        terminal.type("3", until="● high")
        terminal.type("q", until="--part 'button pin=3")
    assert Path("p.toml").read_text() == "# mine"
    with Terminal("run", "p-2.toml", home=tmp_path) as terminal:
        terminal.wait_for("led P14")
        terminal.type("q", until="LED on P14")
    assert "Button on P3: pressed once" in cli("run", "p-2.toml").err
