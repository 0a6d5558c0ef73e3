"""Arenas as files, the robot in flags and rigs, and its plots."""

import json
from pathlib import Path

import pytest

import bs2
from bs2.render.arena_map import draw_arena
from bs2.rigs.shipped import ARENAS, arena_names, program_names
from bs2.testing.runner import find_rigs
from bs2vm.parts.boebot.arena import Box, Goal, Lamp, Strip
from command import V25, cli

AHEAD = "PULSOUT 13, 850 : PULSOUT 12, 650 : PAUSE 20\n"
DRIVE = f"{V25}FOR W0 = 1 TO 100\n{AHEAD}NEXT\n"
YARD = 'size = [200, 150]\nstart = [30, 75, 0]\n[[goal]]\nname = "bay"\nbox = [60, 60, 90, 90]\n'

# Frozen: what users have stored must open in every later release.
FORMAT_1 = """format = 1
about = "all of it"
size = [200, 150.5]
edge = "drop"
start = [30, 75, -90]
[[wall]]
points = [[100, 0], [100, 90], [120, 90]]
closed = true
[[tape]]
points = [[20, 20], [180, 20]]
[[tape]]
points = [[1, 2], [3, 4]]
width = 5.7
closed = false
[[lamp]]
at = [180, 75]
[[lamp]]
at = [1, 2]
brightness = 0.5
[[shade]]
box = [0, 0, 10, 20]
[[goal]]
name = "finish"
box = [160, 110, 200, 150]
"""


def robots(*words):
    return json.loads(cli("run", *words, "--json").out)["parts"]


def test_format_1(write):
    arena = bs2.arena(write("a.toml", FORMAT_1))
    assert (arena.floor, arena.edge) == ((0, 0, 200, 150.5), "drop")
    assert (arena.start, arena.heading) == (30 + 75j, -90)
    assert arena.walls == ((100, 100 + 90j), (100 + 90j, 120 + 90j), (120 + 90j, 100))
    assert arena.tape == (Strip(20 + 20j, 180 + 20j, 1.9), Strip(1 + 2j, 3 + 4j, 5.7))
    assert arena.lamps == (Lamp(180 + 75j, 1), Lamp(1 + 2j, 0.5))
    assert arena.shades == (Box(0, 0, 10, 20),)
    assert arena.goals == (Goal("finish", Box(160, 110, 200, 150)),)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("format = 1", "format = 2", ":1: format: this release reads format 1"),
        ("size = [200, 150.5]", "", ":1: size: it is missing"),
        ("[200, 150.5]", "[200, 0]", ":3: size: 0.0 is not above 0"),
        ("[200, 150.5]", "[200, nan]", ":3: size: expected a number"),
        ("[200, 150.5]", "[200, 10001]", ":3: size: expected a number from -10000 to 10000"),
        ('"drop"', '"dorp"', ":4: edge: there is no edge 'dorp'; did you mean drop?"),
        ("[30, 75, -90]", "[30, 75]", ":5: start: expected [x, y, heading]"),
        ("[30, 75, -90]", "[300, 75, 0]", ":5: start: it is outside"),
        ("[30, 75, -90]", "[100, 20, 0]", ":5: start: a wall is in the robot's way"),
        ("[30, 75, -90]", "[30, 2, 0]", ":5: start: the robot would fall"),
        ("[[wall]]", "[wall]", ":6: wall: begin each with [[wall]]"),
        ("[[wall]]", "[[walls]]", ":6: walls: unknown key; did you mean wall?"),
        ("[[1, 2], [3, 4]]", "[[1, 2]]", ":12: tape 2: points: expected two or more"),
        ("[[1, 2], [3, 4]]", "[[1, 2], [3, true]]", ":12: tape 2: points: expected a number"),
        ("width", "wdith", ":13: tape 2: wdith: unknown key; did you mean width?"),
        ("at = [1, 2]", "", ":17: lamp 2: at: it is missing"),
        ("[0, 0, 10, 20]", "[10, 0, 0, 20]", ":21: shade 1: box: [10, 0, 0, 20] is empty"),
        ("[160, 110, 200, 150]", "[260, 0, 300, 9]", ":24: goal 1: box: it is outside"),
        ('name = "finish"', "edge = 1", ":23: goal 1: edge: it belongs at the top"),
        ('"finish"', '"\\u001b"', ":23: goal 1: name: expected 1 to 40 printable"),
        ("closed = true", "closed = yes", "a.toml:8:"),
    ],
)
def test_a_bad_arena_gets_its_line_and_cause(write, old, new, complaint):
    write("a.toml", FORMAT_1.replace(old, new))
    done = cli("run", write("p.bs2", "END"), "--arena", "a.toml")
    assert (done.code, "a.toml" in done.err) == (2, True)
    assert complaint in done.err


def test_the_limit_on_walls(write):
    def zigzag(pieces):
        points = [[n / 20, n % 2] for n in range(pieces + 1)]
        return write("a.toml", f"size = [200, 150]\n[[wall]]\npoints = {points}")

    assert len(bs2.arena(zigzag(2000)).inner_walls) == 2000
    with pytest.raises(bs2.InputError, match=r":3: wall 1: .* at most 2,000"):
        bs2.arena(zigzag(2001))


def test_shipped_arenas_are_neither_programs_nor_rigs():
    assert arena_names() == ["light", "line", "maze", "room", "table", "tape-maze"]
    assert all(bs2.arena(name).floor.right >= 150 for name in arena_names())
    assert not [*find_rigs(ARENAS), *(name for name in program_names() if "arena" in name)]


def test_flags_give_one_robot(write):
    write("p.bs2", DRIVE), write("yard.toml", YARD)
    [alone] = robots("p.bs2", "--part", "boebot")
    [both] = robots("p.bs2", "--part", "boebot servos=12,13 noise=5%", "--arena", "yard.toml")
    assert (round(alone["x"]), round(both["x"]), both["collisions"]) == (41, 8, 1)


@pytest.mark.parametrize(
    ("flags", "start"),
    [
        ([], 30),
        (["--part", "boebot ping=3"], 30),
        (["--arena", "maze"], 25),
        (["--part", "boebot arena=maze"], 25),
    ],
)
def test_flags_over_a_rig_in_another_folder(write, flags, start):
    Path("in").mkdir()
    write("in/p.bs2", "END"), write("in/yard.toml", YARD)
    rig = write("in/r.toml", 'program = "p.bs2"\narena = "yard.toml"')
    assert [each["x"] for each in robots(rig, *flags)] == [start]


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        (["--arena", "rom"], "did you mean room?"),
        (["--arena", "no.toml"], "there is no file no.toml"),
        (["--arena", "yard.toml", "--vcd", "yard.toml"], "yard.toml"),
        (["--part", "boebot whiskers=5,7 qti=7-4"], "is given two jobs"),
        (["--part", "boebot qti=13"], "P13 is given two jobs"),
        (["--part", "boebot servos=13"], "two pins, left then right"),
        (["--part", "boebot ir_aim=up"], "ahead or floor"),
        (["--part", "boebot noise=5"], "from 0 to 1"),
    ],
)
def test_refusals(write, flags, complaint):
    write("yard.toml", YARD)
    done = cli("run", write("p.bs2", DRIVE), *flags)
    assert (done.code, Path("yard.toml").read_text()) == (2, YARD)
    assert complaint in done.err


@pytest.mark.parametrize(
    ("expectation", "complaint"),
    [
        ("x = 70, y = 75, heading = 0, collisions = 0, fell = false", None),
        ("heading = [350, 10]", None),
        ("heading = [-10, 10]", None),
        ("heading = [10, 350]", "the boebot has heading"),
        ("x = 75", "the boebot has x"),
        ('x = "far"', "expected a number"),
        ('reached = "bay"', None),
        ('reached.bay = "2s"', None),
        ('reached.bay = "1.5s"', "not within 1.5 s"),
        ("reached.bay = false", "which it should not"),
        ("reached.bey = true", "did you mean bay?"),
    ],
)
def test_expectations(write, expectation, complaint):
    write("p.bs2", DRIVE), write("yard.toml", YARD)
    rig = f'program = "p.bs2"\narena = "yard.toml"\nexpect.parts.boebot = {{ {expectation} }}'
    done = cli("test", write("r.toml", rig))
    assert done.code == bool(complaint)
    assert (complaint or "1 passed") in done.out


def test_a_folder_of_programs_against_one_rig(write):
    Path("class").mkdir()
    write("class/ann.bs2", DRIVE), write("class/bob.bs2", "GOTO"), write("class/cy.BS2", "END")
    write("yard.toml", YARD)
    rig = write("r.toml", 'arena = "yard.toml"\nexpect.parts.boebot.reached.bay = "5s"')
    done = cli("test", "class", "--rig", rig)
    rows = [line.split()[0] for line in done.out.splitlines() if not line.startswith(" ")]
    assert (done.code, rows) == (1, ["ok", "FAIL", "FAIL", "1"])
    assert "never reached bay" in done.out
    assert cli("test", "class", "--rig", rig, "--update").code == 2
    assert cli("test", "class", "--rig", rig, "--junit", "class/ann.bs2").code == 2


def turn(width, pulses):
    return f"FOR B0 = 1 TO {pulses} : PULSOUT 13, {width} : PULSOUT 12, {width} : PAUSE 20 : NEXT"


def steering(sense, left, right, pulses):
    cases = f"IF {left} THEN\n{turn(650, pulses)}\nELSEIF {right} THEN\n{turn(850, pulses)}"
    return f"{V25}DO\n{sense}\n{cases}\nELSE\n{AHEAD}ENDIF\nLOOP"


LOOK = "FREQOUT 8, 1, 38500 : B2 = IN9 : FREQOUT 2, 1, 38500 : B3 = IN0"
TIME = "HIGH 6 : PAUSE 3 : RCTIME 6, 1, W1 : HIGH 3 : PAUSE 3 : RCTIME 3, 1, W2"


@pytest.mark.parametrize(
    ("arena", "source", "goals"),
    [
        ("table", steering(LOOK, "B3 = 1", "B2 = 1", 10), []),
        ("line", steering(LOOK, "B2 = 1", "B3 = 1", 1), ["halfway", "lap"]),
        ("light", steering(TIME, "W2 > W1 * 7 / 6", "W1 > W2 * 7 / 6", 1), ["lamp"]),
    ],
    ids=["table", "line", "light"],
)
def test_the_books_methods_work_from_the_start(write, arena, source, goals):
    [robot] = robots(write("p.bs2", source), "--arena", arena, "--time", "40s")
    assert (robot["fell"], robot["collisions"], [*robot["reached"]]) == (False, 0, goals)
    assert robot["distance"] > 300


def driven(arena):
    stamp = bs2.Stamp(bs2.compile(DRIVE))
    robot = stamp.attach(bs2.BoeBot(arena=arena))
    stamp.run()
    return robot


def test_the_map_is_to_scale(write):
    arena = bs2.arena(write("a.toml", "size = [100, 40]\nstart = [20, 20, 0]"))
    assert draw_arena(driven(arena), 11, 9, ascii_only=True) == [
        "###########",
        "# o...>   #",
        "###########",
    ]


@pytest.mark.parametrize("name", [None, *arena_names()])
def test_the_map_fits_any_size(name):
    robot = driven(name and bs2.arena(name))
    for width, height in [(1, 1), (2, 50), (200, 1), (7, 3), (80, 24), (300, 90)]:
        lines = draw_arena(robot, width, height)
        assert len(lines) <= height and {*map(len, lines)} == {len(lines[0])}
        assert len(lines[0]) <= width and {*"".join(lines)} & {*"→↗↑↖←↙↓↘"}


def test_plots(write):
    write("p.bs2", DRIVE), write("a.toml", FORMAT_1)
    assert "200 x 150.5 cm" in cli("run", "p.bs2", "--arena", "a.toml", "--plot").err
    assert cli("run", "p.bs2", "--arena", "a.toml", "--plot", "p.png").code == 0
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")
