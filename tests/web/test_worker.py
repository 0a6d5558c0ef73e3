"""The worker's Python, run natively: it is the same code that the browser has."""

import json
import math
import tomllib

import pytest

from bs2.rigs.shipped import note_rig_names, program_names
from bs2vm.parts.catalogue import kinds
from bs2web.work import file_of
from bs2web.worker.bridge import Bridge
from bs2web.worker.facts import facts
from command import cli
from web.visiting import HEAD, work_of

pytestmark = pytest.mark.slow


COUNTING = HEAD + "n VAR Word\nDO\n  n = n + 1\n  DEBUG DEC n, CR\n  PAUSE 100\nLOOP\n"
DRIVING = HEAD + "DO\n  PULSOUT 13, 850\n  PULSOUT 12, 650\n  PAUSE 20\nLOOP\n"


class Refused(Exception):
    pass


class Worker:
    def __init__(self, folder):
        self._bridge, self.lines, self.files = Bridge(folder), [], {}

    def __call__(self, request, *arguments):
        answer = json.loads(self._bridge.handle(request, json.dumps(arguments)))
        if "error" in answer:
            assert "itself has failed" not in answer["error"]
            raise Refused(answer["error"])
        value = answer["value"]
        scene = value.get("scene", value) if isinstance(value, dict) else {}
        if changes := scene.get("terminal"):
            self.lines = self.lines[changes["drop"] :][: changes["keep"]] + changes["add"]
        return value

    def open(self, files):
        self.files = files
        return self.open_work(work_of(files))

    def open_work(self, work):
        report = self("check", work)
        self.layout = self("reset", False)["layout"]
        return report

    def edit(self, *request):
        edit = self(*request)
        files = self.files | edit["texts"]
        files[edit["target"]] = files.pop(edit["target"])
        assert self.open(files)["canRun"]
        return tomllib.loads(self.files[edit["target"]])

    def run(self, until=math.inf, goal=None):
        scene = self("aim", goal)
        while not scene["hasStopped"] and until - scene["seconds"] > 1e-9:
            scene = self("advance", None if until == math.inf else until - scene["seconds"], True)
        return scene


@pytest.fixture
def worker(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Worker(tmp_path / "work")


def value(scene, name):
    return next(each["value"] for each in scene["variables"] if each["name"] == name)


@pytest.fixture(scope="module")
def known():
    return facts()


@pytest.mark.parametrize("name", sorted({*program_names()} - {*note_rig_names(), "menu"}))
def test_an_example_ends_as_on_the_command_line(worker, known, name):
    worker.open_work(next(each for each in known["examples"] if each["name"] == name))
    scene = worker.run(until=4)
    expected = json.loads(cli("run", name, "--time", "4s", "--json").out)
    assert scene["steps"] == expected["steps"]
    assert {each["name"]: each["value"] for each in scene["variables"]} == expected["variables"]
    assert " ".join(worker.lines).split() == cli("run", name, "--time", "4s").out.split()


@pytest.mark.parametrize("kind", kinds())
def test_every_kind_can_be_added_worked_and_removed(worker, known, kind):
    about = next(each for each in known["kinds"] if each["kind"] == kind)
    needed = [each["name"] for each in about["settings"] if each["isRequired"]]
    worker.open({"p.bs2": COUNTING})
    rig = worker.edit("put_part", None, kind, {name: str(3 + n) for n, name in enumerate(needed)})
    assert [each["kind"] for each in rig["part"]] == [kind]
    for control in about["controls"]:
        values = {"Push": [], "Choice": control.get("keys", [])[:1], "Knob": [control.get("most")]}
        scene = worker("operate", 0, control["method"], values.get(control["type"], [0]), "once")
        assert control["type"] != "Knob" or scene["parts"][0][control["state"]] == control["most"]
    assert {*about["state"]} <= worker.run(until=0.2)["parts"][0].keys()
    assert worker.edit("remove_part", 0)["part"] == []


def test_the_timeline_goes_both_ways_even_inside_a_pause(worker):
    worker.open({"p.bs2": COUNTING})
    seen = {time: (worker.run(until=time), worker.lines) for time in (0.05, 0.77, 1.5, 200)}
    for time in (0.77, 200, 0.05, 1.5):
        scene, (then, lines) = worker("seek", time), seen[time]
        assert scene["span"] == [0, pytest.approx(200)]
        assert worker.lines == lines
        for key in ("steps", "variables", "place"):
            assert scene[key] == then[key]
    assert worker.run(until=2)["span"][1] == pytest.approx(2)
    assert worker.lines[:-1] == [str(n + 1) for n in range(len(worker.lines) - 1)]


def test_the_timeline_keeps_what_was_typed_and_pressed(worker):
    program = HEAD + "k VAR Byte\nDO\n  DEBUGIN k\n  DEBUG BIN IN3, CR\nLOOP\n"
    worker.open({"p.bs2": program, "p.toml": 'program = "p.bs2"\npart = [{kind="button", pin=3}]'})
    assert worker.run(until=1)["isWaiting"]
    worker("type", "a")
    worker.run(until=2)
    worker("operate", 0, "press", [], "hold")
    worker.run(until=3)
    worker("type", "b")
    worker.run(until=3.5)
    worker("operate", 0, "press", [], "release")
    assert not worker.run(until=4)["parts"][0]["pressed"]
    for time, lines, pressed in ((0.5, [""], 0), (2.5, ["a0", ""], 1), (4, ["a0", "b1", ""], 0)):
        assert worker("seek", time)["parts"][0]["pressed"] == pressed
        assert worker.lines == lines
    assert [worker("back")["place"]["line"] for _ in range(4)] == [7, 6, 5, 7]


def test_steps_go_into_over_and_out_of_a_subroutine(worker):
    worker.open({"p.bs2": HEAD + "GOSUB a\nGOSUB a\nEND\na: PAUSE 5000\nHIGH 1\nRETURN\n"})
    goals = ("step", "step", "finish", "next")
    assert [worker.run(goal=goal)["place"]["line"] for goal in goals] == [6, 7, 4, 5]
    assert worker("back")["place"]["line"] == 8


def test_a_breakpoint_on_the_first_statement_stops_once(worker):
    worker.open({"p.bs2": COUNTING})
    worker("set_breakpoints", [["p.bs2", 5], ["p.bs2", 99]])
    assert [value(worker.run(), "n") for _ in range(3)] == [0, 1, 2]


def test_the_trace_has_the_widths_that_the_manual_gives(worker):
    worker.open({"p.bs2": HEAD + "LOW 4\nPAUSE 10\nPULSOUT 4, 750\nPAUSE 10\n"})
    worker.run()
    (wave,) = worker("waves", 0.005, 0.03, 1000)
    (_, low), (rise, high), (fall, _) = wave["changes"]
    assert (wave["name"], low, high, fall - rise) == ("P4", "0", "1", pytest.approx(750 * 2e-6))


def test_half_a_number_is_not_plotted(worker):
    worker.open({"p.bs2": HEAD + 'DEBUG "12", CR, "3"\nPAUSE 1000\nDEBUG "4", CR\n'})
    worker.run(until=0.5)
    assert worker("plot")[0]["y"] == [12]
    worker.run()
    assert worker("plot")[0]["y"] == [12, 34]


@pytest.mark.parametrize(
    "parts",
    [
        'part = [{ kind = "led", pin = 1 }]  # mine\n',
        '[[part]]  # mine\nkind = "led"\npin = 1\n',
    ],
)
def test_an_edit_keeps_the_rest_of_a_rig(worker, parts):
    case = '[[case]]\nname = "one"\nexpect.output = ""\n'
    worker.open({"p.bs2": "END", "p.toml": f'program = "p.bs2"\n{parts}{case}'})
    worker.edit("put_part", 0, "led", {"pin": "2", "active": ""})
    worker.edit("put_part", None, "piezo", {"pin": "4"})
    rig = worker.edit("set_arena", "maze")
    assert rig["part"] == [{"kind": "led", "pin": 2}, {"kind": "piezo", "pin": 4}]
    assert (rig["arena"], rig["case"]) == ("maze", tomllib.loads(case)["case"])
    assert "# mine" in worker.files["p.toml"]
    for settings, message in (({"pin": "2"}, "already has"), ({"pin": "77"}, "no pin 77")):
        with pytest.raises(Refused, match=message):
            worker("put_part", None, "led", settings)


def test_a_kept_guess_becomes_a_rig_with_the_sources_comments(worker):
    worker.open({"p.bs2": HEAD + '\' rig: time = "2s"\nDO\n TOGGLE 5\n PAUSE 500\nLOOP\n'})
    assert worker.layout["isGuess"]
    rig = worker.edit("keep_guess")
    assert (rig["time"], rig["part"]) == ("2s", [{"kind": "led", "pin": 5}])
    assert not worker.layout["isGuess"]


def test_a_dropped_guess_leaves_no_parts(worker):
    worker.open({"p.bs2": HEAD + "DO\n TOGGLE 5\n PAUSE 500\nLOOP\n"})
    assert worker.edit("drop_guess") == {"format": 1, "program": "p.bs2"}
    assert worker.layout["parts"] == []


def test_arena_edits_go_to_a_copy_and_bad_ones_are_refused(worker):
    worker.open({"p.bs2": DRIVING, "p.toml": 'program = "p.bs2"\narena = "line"'})
    worker.edit("edit_arena", "start", [50, 70, 0])
    assert worker.edit("edit_arena", "wall", [[80, 0], [80, 140]])["arena"] == "line-arena.toml"
    robot = worker.run(until=5)["parts"][0]
    assert (robot["collisions"], robot["x"]) == (1, pytest.approx(80 - 4.2, abs=0.2))
    with pytest.raises(Refused, match=r"^a wall is in the robot's way"):
        worker("edit_arena", "wall", [[50, 0], [50, 140]])
    worker.edit("edit_arena", "erase", [81, 70])
    worker.edit("edit_arena", "erase", [100, 30])
    assert worker.layout["plan"]["walls"] == worker.layout["plan"]["tape"] == []


@pytest.mark.parametrize("name", note_rig_names())
def test_every_routine_of_the_note_has_a_trial(worker, note, name):
    work = work_of({"r.toml": f'extends = "{name}"\nprogram = "note.txt"'})
    work["files"].append(file_of("note.txt", note.read_bytes()))
    assert worker.open_work(work)["listing"]
    trial, expected = worker("trial"), cli("run", name, "--note", note)
    assert trial["output"].split() == expected.out.split()
    assert trial["strays"] == 0
    assert trial["answers"] or trial["isOutputTheAnswer"] or len(trial["series"]) > 1
    for claim in trial["claims"]:
        if claim["holds"] and (here := claim["onThisData"]) and here["isCovered"]:
            assert abs(here["got"] - here["exact"]) <= 2, claim


@pytest.mark.parametrize(
    ("rig", "message"),
    [
        ('program = "{secret}"', "not among this project's files"),
        ('program = "../secret.csv"', "not among this project's files"),
        ('program = "p.bs2"\nfeed."a:x" = "{secret}"', "not among this project's files"),
        ('program = "p.bs2"\nfeed."a:x" = "-"', "no standard input"),
        ('program = "p.bs2"\nfeed."a:x" = "sine(print(\'7\'))"', "is not a number"),
    ],
)
def test_a_rig_reads_only_its_works_files_and_runs_no_python(
    worker, tmp_path, capsys, rig, message
):
    (secret := tmp_path / "secret.csv").write_text("4711\n")
    files = {"p.bs2": "x VAR Word\nGOSUB a\nDEBUG DEC x", "p.toml": rig.format(secret=secret)}
    report = worker.open(files)
    assert not report["canRun"]
    assert message in report["problems"][0]["message"]
    assert "4711" not in str(report) + capsys.readouterr().out


@pytest.mark.parametrize("name", ["../out.bs2", "a/../../out.bs2", "{folder}/out.bs2", ""])
def test_a_file_cannot_leave_the_works_folder(worker, tmp_path, name):
    assert not worker.open({name.format(folder=tmp_path): "END"})["canRun"]
    assert [path.name for path in tmp_path.rglob("*")] == ["work"]


def test_advice_on_an_open_pin_names_the_pages_button_and_no_flag(worker):
    worker.open({"p.bs2": HEAD + "DEBUG BIN IN3\n", "p.toml": 'program = "p.bs2"'})
    [message] = [each["message"] for each in worker("advice")]
    assert "P3" in message and "Add part" in message and "--" not in message


def test_kept_eeprom_outlasts_going_back_but_not_another_program(worker):
    counter = HEAD + "DATA 5\nREAD 0, B0\nWRITE 0, B0 + 1\nDEBUG DEC B0\n"
    worker.open({"p.bs2": counter})
    assert worker.run()["hasWritten"]
    worker("reset", False, True)
    worker.run()
    worker("seek", 0)
    assert worker.run()["ram"][0] == 6
    worker("check", work_of({"p.bs2": counter + "HIGH 0\n"}))
    assert not worker("reset", False, True)["scene"]["hasWritten"]


def test_an_eight_bit_source_keeps_its_bytes(worker):
    worker.open_work({"target": "p.bs2", "files": [file_of("p.bs2", b'DEBUG "5\xb0"\r\n')]})
    worker.run()
    assert worker.lines == ["5°"]
