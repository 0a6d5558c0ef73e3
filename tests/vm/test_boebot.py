"""The Boe-Bot, held to its book's figures and to plain geometry."""

import copy
import math
import pickle
import re
from itertools import pairwise
from random import Random

import pytest

import bs2
from bs2vm.parts.boebot.arena import Arena, Box, Goal, Lamp, Strip
from bs2vm.parts.boebot.geometry import crosses, gap
from bs2vm.parts.boebot.robot import body_of
from bs2vm.parts.declaration import describe
from command import V25

AHEAD, BACK, LEFT, RIGHT = (850, 650), (650, 850), (650, 650), (850, 850)
ROOM = Box(0, 0, 200, 150)


def pulse(left, right, pause=20):
    return f"PULSOUT 13, {left} : PULSOUT 12, {right} : PAUSE {pause}\n"


def move(count, widths, pause=20):
    return f"FOR W12 = 1 TO {count}\n{pulse(*widths, pause)}NEXT\n"


def room(start, heading=0, edge="wall", **contents):
    return Arena(ROOM, edge, start, heading, **contents)


def built(source, arena=None, **settings):
    stamp = bs2.Stamp(bs2.compile(V25 + source))
    return stamp, stamp.attach(bs2.BoeBot(arena=arena, **settings))


def ran(source, arena=None, seconds=None, **settings):
    stamp, robot = built(source, arena, **settings)
    stamp.run(seconds=seconds)
    return stamp, robot


def test_a_hundred_pulses_drive_41_cm():
    _, robot = ran(move(100, AHEAD))
    assert (robot.x, robot.distance) == pytest.approx((41, 41), rel=0.02)
    assert abs(robot.y) < 0.3


@pytest.mark.parametrize(("widths", "sign"), [(LEFT, 1), (RIGHT, -1)])
def test_twenty_make_a_quarter_turn(widths, sign):
    _, robot = ran(move(20, widths))
    assert sign * robot.heading % 360 == pytest.approx(90, rel=0.05)
    assert robot.distance < 0.1


def test_one_wheel_pivots_about_the_other():
    _, robot = ran(move(41, (750, 650)))
    assert abs(complex(robot.x, robot.y) - 5.285j) == pytest.approx(5.285, abs=0.01)


@pytest.mark.parametrize(
    ("source", "settings", "x"),
    [
        (move(100, AHEAD) + "PAUSE 5000", {}, 41),
        (move(100, AHEAD), {"servos": (12, 13)}, -41),
        (move(100, (777, 723)), {}, 20.5),
        (move(100, (751, 749)), {}, 0),
        (move(10, AHEAD, pause=500), {}, 10 * 0.038 * 16.7),
        (move(10, (65000, 65000)), {}, 0),
    ],
)
def test_servos(source, settings, x):
    assert ran(source, **settings)[1].x == pytest.approx(x, abs=0.5)


def test_the_story():
    source = move(80, AHEAD) + move(20, RIGHT) + move(200, AHEAD) + move(25, BACK)
    _, robot = ran(source, room(50 + 50j, goals=(Goal("bay", Box(70, 0, 100, 25)),)))
    assert re.match(
        'forward 33 cm, right 90 degrees, forward 25 cm, reached the goal "bay" at 4.0 s, '
        "forward 2[01] cm, hit a wall at 5.2 s, back 10 cm. In all",
        robot.summary(),
    )
    assert (robot.collisions, robot.touches) == (1, 1)


def test_a_crawl_in_jerks_is_told_as_one_move():
    _, robot = ran(move(200, (760, 740), pause=50))
    assert re.match(r"forward 2[34] cm\. ", robot.summary())  # 200 x 38 ms x 3.1 cm/s


def test_a_wall_stops_the_body_and_presses_the_whiskers():
    stamp, robot = ran(move(400, AHEAD) + "B0 = IN5 : B1 = IN7", room(150 + 75j))
    assert robot.x == pytest.approx(200 - 4.2, abs=0.4)
    assert (robot.distance, robot.collisions) == (pytest.approx(45.8, abs=0.5), 1)
    assert (stamp["B0"], stamp["B1"]) == (0, 0)


@pytest.mark.parametrize(("y", "pressed"), [(79, ["left"]), (71, ["right"]), (82, [])])
def test_a_whisker_feels_a_thin_post(y, pressed):
    post = (complex(100, y),) * 2
    assert ran(move(30, AHEAD), room(80 + 75j, inner_walls=(post,)))[1].pressed == pressed


@pytest.mark.parametrize("seed", range(8))
def test_the_body_never_enters_a_wall(seed):
    draw = Random(seed)
    points = [complex(draw.uniform(0, 60), draw.uniform(22, 60)) for _ in range(8)]
    walls = (*pairwise(points[:4]), *((each, each) for each in points[4:]), (20 + 0j, 60 + 12j))
    arena = Arena(Box(0, 0, 60, 60), "wall", 6 + 6j, draw.uniform(0, 360), walls)
    choices = [AHEAD, AHEAD, BACK, LEFT, RIGHT, (850, 730), (750, 850)]
    moves = (move(draw.randint(10, 150), draw.choice(choices)) for _ in range(30))
    stamp, robot = built("".join(moves), arena)
    before = body_of(robot).place
    while stamp.run(seconds=0.1).stop == "time":
        body = body_of(robot)
        spine = (body.place - 2.8 * body.facing, body.place - 1.1 * body.facing)
        assert min(abs(gap(spine, wall)) for wall in arena.walls) > 5.299
        assert not any(crosses((before, body.place), wall) for wall in arena.walls)
        before = body.place
    assert robot.collisions and robot.distance > 50


def test_a_start_against_a_wall_can_be_left():
    _, robot = ran(move(100, AHEAD), room(5 + 75j))
    assert (robot.x, robot.collisions) == (pytest.approx(8.1 + 41, abs=0.5), 0)
    assert "began 3.1 cm from" in robot.summary()


def test_it_falls_off_a_table_and_stays_there():
    _, robot = ran(move(300, AHEAD) + move(100, BACK), room(150 + 75j, edge="drop"))
    assert (robot.fell, robot.x) == (True, pytest.approx(200, abs=0.5))
    assert "fell off the edge at 3.0 s" in robot.summary()


SWEEP = """FOR B2 = 0 TO 4
LOOKUP B2, [37500, 38250, 39500, 40500, 41500], W2
FREQOUT 8, 1, W2 : B3 = IN9 : B0 = B0 + B3
FREQOUT 2, 1, W2 : B3 = IN0 : B1 = B1 + B3
NEXT
"""


@pytest.mark.parametrize(("cm", "zone"), [(8, 0), (12, 1), (15, 2), (18, 3), (19.5, 4), (22, 5)])
def test_infrared_zones(cm, zone):
    stamp, _ = ran(SWEEP, room(complex(200 - 2.5 - cm, 75)))
    assert (stamp["B0"], stamp["B1"]) == (zone, zone)


@pytest.mark.parametrize(
    ("arena", "settings", "zones"),
    [
        (room(50 + 141j), {}, (0, 5)),
        (room(170 + 75j), {"ir_ohms": 100}, (0, 0)),
        (room(50 + 75j), {"ir_aim": "floor"}, (0, 0)),
        (room(50 + 144.5j, edge="drop"), {}, (5, 0)),
        (room(50 + 75j, tape=(Strip(69j, 200 + 69j, 5.7),)), {}, (0, 5)),
        (room(50 + 75j, edge="drop"), {"ir_aim": "ahead"}, (5, 5)),
    ],
)
def test_infrared_aims(arena, settings, zones):
    stamp, _ = ran(SWEEP, arena, **settings)
    assert (stamp["B0"], stamp["B1"]) == zones


TIMED = "HIGH 6 : PAUSE 3 : RCTIME 6, 1, W0 : HIGH 3 : PAUSE 3 : RCTIME 3, 1, W1\n"


def test_light_by_rctime():
    assert 108 <= ran(TIMED)[0]["W0"] <= 114
    lamps = (Lamp(120 + 140j),)
    stamp, _ = ran(TIMED, room(50 + 75j, lamps=lamps))
    assert stamp["W0"] < stamp["W1"] < 40
    hidden = room(50 + 75j, lamps=lamps, inner_walls=((100 + 0j, 100 + 150j),))
    assert 108 <= ran(TIMED, hidden)[0]["W0"] <= 114


def test_a_divider_reads_0_in_shade():
    stamp, _ = ran("B0 = IN6 : B1 = IN3", room(50 + 75j, shades=(Box(0, 75, 200, 150),)))
    assert (stamp["B0"], stamp["B1"]) == (0, 1)


def test_a_phototransistor_reads_1_near_a_lamp():
    source = f"DO UNTIL IN6 = 1\n{pulse(*AHEAD)}LOOP"
    arena = room(20 + 75j, lamps=(Lamp(180 + 75j),))
    assert 80 < ran(source, arena, 20, light_sensor="phototransistor")[1].x < 120


@pytest.mark.parametrize(("y", "bits"), [(75, 0b0110), (76.2, 0b1100), (72.6, 0b0001), (90, 0)])
def test_qtis_by_both_idioms(y, bits):
    source = "OUTB = 15 : DIRB = 15 : PAUSE 0 : DIRB = 0 : PAUSE 0 : B0 = INB\n"
    source += "HIGH 6 : PAUSE 1 : RCTIME 6, 1, W1"
    tape = (Strip(complex(0, y), complex(200, y), 1.9),)
    stamp, _ = ran(source, room(50 + 75j, tape=tape), qti=(7, 6, 5, 4))
    assert (stamp["B0"], stamp["W1"]) == (bits, pytest.approx(1500 if bits & 4 else 85, abs=2))


@pytest.mark.parametrize(("turret", "cm"), [(750, 146), (1250, 110), (250, 40)])
def test_sonar_on_its_turret(turret, cm):
    source = f"PULSOUT 14, {turret} : PULSOUT 3, 5 : PULSIN 3, 1, W0"
    stamp, _ = ran(source, room(50 + 40j), ping=3)
    assert stamp["W0"] / 29.034 == pytest.approx(cm, abs=0.1)


def test_leds_and_piezo():
    _, robot = ran("FREQOUT 4, 100, 3000 : HIGH 10")
    assert (robot.lit, robot.beeps) == (["left"], 1)


@pytest.mark.parametrize("robot_first", [True, False])
def test_another_part_takes_a_sensors_pin(robot_first):
    stamp = bs2.Stamp(bs2.compile("HIGH 6 : PAUSE 1 : RCTIME 6, 1, W0 : B2 = IN5 : B3 = IN7"))
    parts = [bs2.BoeBot(), bs2.RC(6, source=10_000), bs2.Button(5)]
    for part in parts if robot_first else parts[::-1]:
        stamp.attach(part)
    stamp.run()
    assert (stamp["W0"], stamp["B2"], stamp["B3"]) == (pytest.approx(636, abs=2), 0, 1)


def test_a_remote_shares_the_left_receiver():
    stamp, _ = built(SWEEP + "PULSIN 9, 0, W5", room(190 + 75j))
    stamp.attach(bs2.IRRemote(presses=[("1", 0.1)]))
    stamp.run()
    assert (stamp["B0"], stamp["W5"]) == (0, 1200)


BUSY = f"""DO
B0 = 0 : B1 = 0
{SWEEP}{TIMED.replace("W0", "W3").replace("W1", "W4")}PULSOUT 15, 5 : PULSIN 15, 1, W5
IF B0 < 2 OR IN7 = 0 THEN
{move(25, RIGHT)}ENDIF
{move(3, AHEAD)}LOOP"""


def busy(seed=3):
    return built(
        BUSY, room(160 + 75j, 20, lamps=(Lamp(9 + 9j),)), noise=0.1, mismatch=0.1, seed=seed
    )


def everything(stamp, robot):
    return (
        describe(robot),
        robot.summary(),
        body_of(robot).place,
        [stamp[f"W{n}"] for n in range(6)],
    )


def test_slicing_and_watching_change_nothing():
    whole, sliced = busy(), busy()
    whole[0].run(seconds=10)
    for _ in range(1000):
        sliced[0].run(seconds=0.01)
        everything(*sliced)
    assert everything(*sliced) == everything(*whole)
    other = busy(seed=4)
    other[0].run(seconds=10)
    assert other[1].x != whole[1].x


def test_it_steps_back_into_any_reading():
    stamp, robot = busy()
    debugger, states = bs2.Debugger(stamp), []
    debugger.stepi(200)
    for _ in range(70):
        states.append(everything(stamp, robot))
        debugger.stepi(1)
    for state in reversed(states):
        debugger.backi(1)
        assert everything(stamp, robot) == state


@pytest.mark.parametrize("seconds", [1.0, 1.013, 1.027, 1.04, 1.055])
def test_a_copy_goes_its_own_way(seconds):
    stamp, robot = busy()
    stamp.run(seconds=seconds)
    twins, before = copy.deepcopy((stamp, robot)), everything(stamp, robot)
    twins[0].run(seconds=3)
    assert everything(stamp, robot) == before
    stamp.run(seconds=3)
    assert everything(stamp, robot) == everything(*twins)


def test_an_endless_run_is_no_hang_and_stays_small():
    stamp, robot = built(f"DO\nB0 = IN5\n{move(3, (850, 740))}{move(3, BACK)}LOOP")
    sizes = []
    for _ in range(2):
        assert stamp.run(seconds=400).stop == "time"
        sizes.append(len(pickle.dumps(body_of(robot))))
    assert sizes[1] < 1.02 * sizes[0]
    assert len(robot.summary()) < 700


def test_mismatch_bends_a_straight_run():
    _, robot = ran(move(100, AHEAD), mismatch=0.1)
    most = math.degrees(0.1 * 41 / 10.57)
    assert most / 2 - 0.5 < min(robot.heading, 360 - robot.heading) < most + 0.5
