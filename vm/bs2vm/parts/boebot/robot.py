"""Parallax's Boe-Bot: joins the Stamp's pins to a body in an arena."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from random import Random

from bs2vm.parts.boebot import senses
from bs2vm.parts.boebot.arena import Arena
from bs2vm.parts.boebot.body import RADIUS, Body
from bs2vm.parts.boebot.circuits import (
    EYES,
    SIDES,
    Circuit,
    Fittings,
    LightSensor,
    Mounted,
    MountedHCSR04,
    MountedIRPair,
    MountedPing,
    MountedQTI,
    Pins,
    Sensed,
    wiring,
)
from bs2vm.parts.boebot.settings import DECLARATION, check_amounts, check_settings, check_trim
from bs2vm.parts.boebot.wheels import CENTRE, Wheels, speed_of
from bs2vm.parts.ir_pair import reach
from bs2vm.parts.ir_remote import IRRemote
from bs2vm.parts.led import LED
from bs2vm.parts.part import Part, counted, mount, named_pins, neighbours
from bs2vm.parts.piezo import Piezo
from bs2vm.parts.servo import Servo

_FRESH = 0.012  # seconds for which the body's place serves, while its wheels keep their speeds
_BEST_HERTZ, _SIGHT = 37_500, 1.25  # walls beyond so many times the best reach are ignored
_BACKWARDS = 0.8  # of its way; a robot that backs so much may have its servos swapped
_QTI_REACH = 12  # centimetres to each side, within which the body keeps track of tape
_PRESS = 0.3  # seconds for which a person's finger holds a whisker
_SHADOW = 1.0  # seconds for which a person's hand shades a light sensor
_INSTANT = 2e-9  # so that a timer, rounded to the nanosecond, is never early


class BoeBot(Part):
    """Parallax's two-wheeled robot, in an arena. It is wired as in its book; a circuit gives way
    when its pin is given to something else, and `none` for its pins takes it off."""

    DECLARATION = DECLARATION
    _stamp_title = "Boe-Bot"

    def __init__(
        self,
        *,
        arena: Arena | None = None,
        servos: Pins = None,
        whiskers: Pins = None,
        ir_leds: Pins = None,
        ir_receivers: Pins = None,
        light: Pins = None,
        leds: Pins = None,
        piezo: Pins = None,
        qti: Pins = None,
        ping: Pins = None,
        turret: Pins = None,
        sonars: Sequence[str | int] = (),
        trim: Sequence[float] = (CENTRE, CENTRE),
        ir_aim: str | None = None,
        ir_ohms: float = 1000,
        light_sensor: str = "photoresistor",
        qti_spacing: float = 1.2,
        mismatch: float = 0,
        noise: float = 0,
        seed: int = 1,
    ) -> None:
        check_settings(arena, ir_aim, light_sensor)
        check_amounts({"ir_ohms": ir_ohms, "qti_spacing": qti_spacing}, mismatch, noise)
        check_trim(trim)
        self._circuits = wiring(
            {"servos": servos, "whiskers": whiskers, "light": light, "leds": leds, "piezo": piezo}
            | {"ir_leds": ir_leds, "ir_receivers": ir_receivers}
            | {"qti": qti, "ping": ping, "turret": turret},
            [sonars] if isinstance(sonars, str | int) else sonars,
        )
        self._names = {pin: name for name, each in self._circuits.items() for pin in each.pins}
        super().__init__(*self._names)
        qtis = [abs(each.position) for each in self._circuits.values() if each.kind == "qti"]
        if max(qtis, default=0) * qti_spacing > _QTI_REACH:
            raise ValueError(f"line sensors can be at most {_QTI_REACH} cm from the middle")
        arena = arena or Arena()
        is_for_floor = arena.edge == "drop" or bool(arena.tape and not arena.inner_walls)
        self._looks_down = ir_aim == "floor" if ir_aim else is_for_floor
        self._qti_spacing, self._noise, self._seed = qti_spacing, noise, seed
        self._trim, draw = tuple(trim), Random(seed)
        body = Body(arena, sight=_SIGHT * reach(_BEST_HERTZ, ir_ohms) + RADIUS)
        self._wheels = Wheels(body, mismatch * draw.uniform(0.5, 1) * draw.choice((-1, 1)))
        self._parts = {
            name: part
            for name, each in self._circuits.items()
            if (part := self._build(name, each, ir_ohms, light_sensor))
        }
        self._rose_at: list[float | None] = [None, None]
        self._is_timing = self._expects_qtis = False
        self._measured: dict[str, float] = {}  # by circuit, since the body last moved
        self._sensed_at = 0.0
        self._draws = self.touches = 0
        self._felt: list[str] = []  # the whiskers that walls press
        self._fingers: list[str] = []
        self.shaded: list[str] = []

    def _build(self, name: str, circuit: Circuit, ohms: float, eye: str) -> Part | None:
        pin, source = circuit.pins[0], Sensed(partial(self._measure, name))
        builders: dict[str, Callable[[], Part]] = {
            "ir": lambda: MountedIRPair(
                led=pin, receiver=circuit.pins[1], source=source, ohms=ohms
            ),
            "light": lambda: LightSensor(pin, EYES[eye], source),
            "qti": lambda: MountedQTI(pin, source=source),
            "ping": lambda: (
                MountedPing(pin, source=source)
                if len(circuit.pins) == 1
                else MountedHCSR04(pin, circuit.pins[1], source=source)
            ),
            "turret": lambda: Servo(pin),
            "leds": lambda: LED(pin),
            "piezo": lambda: Piezo(pin),
        }
        part = builders[circuit.kind]() if circuit.kind in builders else None
        if isinstance(part, Mounted):
            part.schedule = partial(self._schedule, name)
        return part

    # State

    @property
    def _body(self) -> Body:
        is_attached = hasattr(self, "_stamp_link")
        return self._wheels.seen_at(self.now) if is_attached else self._wheels.body

    @property
    def x(self) -> float:
        """Of the axle's middle, in centimetres from the arena's left."""
        return round(self._body.place.real, 3) + 0.0

    @property
    def y(self) -> float:
        """In centimetres from the arena's bottom."""
        return round(self._body.place.imag, 3) + 0.0

    @property
    def heading(self) -> float:
        """Degrees anticlockwise from +x, from 0 up to 360."""
        return round(math.degrees(self._body.angle) % 360, 3) % 360

    @property
    def distance(self) -> float:
        """The centimetres that the axle's middle has travelled."""
        return round(self._body.distance, 3)

    @property
    def collisions(self) -> int:
        """How often the body met a wall."""
        return self._body.collisions

    @property
    def fell(self) -> bool:
        """Whether it has gone over an edge."""
        return self._body.fell_at is not None

    @property
    def reached(self) -> dict[str, float]:
        """The seconds at which it first entered each goal, by name."""
        return {name: round(time, 3) for name, time in self._body.reached.items()}

    @property
    def pressed(self) -> list[str]:
        """The whiskers that are pressed now."""
        return [side for side in SIDES if side in self._felt or side in self._fingers]

    @property
    def lit(self) -> list[str]:
        """The indicator LEDs that are on now."""
        leds = {side: self._parts.get(f"{side} LED") for side in SIDES}
        return [side for side, led in leds.items() if isinstance(led, LED) and led.lit]

    @property
    def beeps(self) -> int:
        """How many tones the piezo has played."""
        piezo = self._parts.get("piezo")
        activity = piezo and self._stamp_link.pins.activity.get(piezo.pins[0])
        return activity.tones.count if activity else 0

    def press(self, side: str) -> None:
        """Press the "left" or "right" whisker for a moment, as a finger would."""
        if side not in SIDES:
            raise ValueError(f"there is no whisker {side!r}: use left or right")
        self._fingers.append(side)
        self._stamp_link.cpu.progress += 1
        self._drive_whiskers()
        self.after(_PRESS, self._release, side)

    def _release(self, side: str) -> None:
        self._fingers.remove(side)
        self._drive_whiskers()

    def shade(self, side: str) -> None:
        """Cast a shadow on the "left" or "right" light sensor, or on "both", for a second."""
        if side not in (*SIDES, "both"):
            raise ValueError(f"there is no light sensor {side!r}: use left, right or both")
        self._move_hand(side, True)
        self.after(_SHADOW, self._move_hand, side, False)

    def _move_hand(self, side: str, is_over: bool) -> None:
        (self.shaded.append if is_over else self.shaded.remove)(side)
        self._stamp_link.cpu.progress += 1
        self._measured.clear()
        self._shine()

    # Wiring

    def on_attach(self) -> None:
        self._wheels.body.time = self.now
        for part in self._parts.values():
            mount(self, part)
        self._shine()
        self._feel()
        self._drive_whiskers()
        for pin in self.pins:
            for other in neighbours(self, pin):
                self._stamp_joined(pin, other)

    def _stamp_joined(self, pin: int, other: object) -> None:
        name = self._names.get(pin)
        if name is None or other is self or (circuit := self._circuits[name]).is_given:
            return
        if isinstance(other, IRRemote) and circuit.kind == "ir" and pin == circuit.pins[1]:
            return  # one receiver serves both
        del self._circuits[name]
        self._parts.pop(name, None)
        for each in circuit.pins:
            del self._names[each]
            self.drive(each, None)
        self.pins = tuple(self._names)

    def on_pin(self, pin: int, level: int | None) -> None:
        if (name := self._names.get(pin)) is None:
            return
        if part := self._parts.get(name):
            part.on_pin(pin, level)
        elif (circuit := self._circuits[name]).kind == "servos":
            self._servo_edge(int(circuit.position < 0), level)
        elif level:  # nobody drives a whisker's pin, but line followers charge theirs
            self._expects_qtis = True

    def on_tone(self, pin: int, hertz: tuple[float, ...], seconds: float) -> None:
        if part := self._parts.get(self._names.get(pin, "")):
            part.on_tone(pin, hertz, seconds)

    def _schedule(self, name: str, seconds: float, method: str, *arguments: object) -> None:
        self.after(seconds, self._relay, name, method, *arguments)

    def _relay(self, name: str, method: str, *arguments: object) -> None:
        if name in self._parts:
            getattr(self._parts[name], method)(*arguments)

    # Moving. Only the program's pulses and readings move the body on, never an observer.

    def _servo_edge(self, wheel: int, level: int | None) -> None:
        now, rose_at = self.now, self._rose_at[wheel]
        self._rose_at[wheel] = now if level else None
        if rose_at is None or (share := speed_of(now - rose_at, self._trim[wheel])) is None:
            return
        self._catch_up(now)
        self._wheels.pulse(wheel, share, now)
        if not self._is_timing:
            self._await_stop()

    def _await_stop(self) -> None:
        self._is_timing = self._wheels.next_stop < math.inf
        if self._is_timing:
            self.after(self._wheels.next_stop - self.now + _INSTANT, self._check_stop)
        else:
            self._settle()

    def _check_stop(self) -> None:
        if self._wheels.next_stop <= self.now:
            self._wheels.advance(self.now)
        self._await_stop()

    def _catch_up(self, now: float) -> None:
        if now - self._sensed_at >= _FRESH:
            self._wheels.advance(now)
            self._settle()

    def _settle(self) -> None:
        """Bring the sensors up to where the body is."""
        body = self._wheels.body
        self._sensed_at = body.time
        self._measured.clear()
        if body.walls or self._felt:
            self._feel()
        if body.arena.lamps or body.arena.shades:
            self._shine()

    def _shine(self) -> None:
        for word, side in SIDES.items():
            eye = self._parts.get(f"{word} light sensor")
            if isinstance(eye, LightSensor) and not eye.is_timed:
                eye.shine(self._light(side))

    def _light(self, side: int) -> float:
        is_shaded = any(SIDES.get(hand, side) == side for hand in self.shaded)
        return senses.SHADE if is_shaded else senses.light(self._wheels.body, side)

    def _feel(self) -> None:
        felt = [
            word
            for word, side in SIDES.items()
            if f"{word} whisker" in self._circuits and senses.whisker(self._wheels.body, side)
        ]
        if felt != self._felt:
            self.touches += not self._felt
            self._felt = felt
            self._drive_whiskers()

    def _drive_whiskers(self) -> None:
        for side in SIDES:
            if whisker := self._circuits.get(f"{side} whisker"):
                self.drive(whisker.pins[0], int(side not in self.pressed))

    # Sensing

    def _measure(self, name: str) -> float:
        self._catch_up(self.now)
        circuit = self._circuits[name]
        if name not in self._measured or circuit.kind == "ping":
            self._measured[name] = self._sense(circuit)
        value = self._measured[name]
        if not self._noise:
            return value
        self._draws += 1
        error = Random(f"{self._seed} {self._draws}").gauss(0, self._noise)
        return value + error if circuit.kind == "qti" else value * math.exp(error)

    def _sense(self, circuit: Circuit) -> float:
        body, side = self._wheels.body, int(circuit.position)
        if circuit.kind == "ir":
            return (senses.infrared_down if self._looks_down else senses.infrared_ahead)(body, side)
        if circuit.kind == "light":
            return self._light(side)
        if circuit.kind == "qti":
            return senses.line(body, circuit.position * self._qti_spacing)
        return senses.sonar(body, aim_of(circuit, self._parts))

    def summary(self) -> str:
        body = self._body
        servos = named_pins(self.pins[:2])
        idle = "did not move" if self._wheels.pulses else f"no servo pulses came on {servos}"
        story = str(body.journal) or idle
        facts = [f"drove {body.distance:,.0f} cm", counted(body.collisions, "collision")]
        # What matters most is told even if the middle of a long story has been left out.
        events = {f'reached the goal "{name}"': time for name, time in body.reached.items()}
        events |= {} if body.first_collision is None else {"hit a wall": body.first_collision}
        told = (f"{event} at {time:,.1f} s" for event, time in events.items())
        facts += [each for each in told if each not in story]
        if self.touches:
            facts.append(f"whiskers touched {counted(self.touches, 'time')}")
        place = f"x {round(self.x)}, y {round(self.y)}, heading {round(self.heading) % 360}"
        return ". ".join([story, f"In all: {', '.join(facts)}; now at {place}", *self._hints(body)])

    def _hints(self, body: Body) -> list[str]:
        """What the robot assumed, or lacks, where that may explain a surprise."""
        hints, shift = [], abs(body.start - body.arena.start)
        if shift >= 0.1:
            hints.append(f"It began {shift:.1f} cm from the arena's start, to clear a wall")
        pairs = (each for each in self._parts.values() if isinstance(each, MountedIRPair))
        if self._looks_down and any(pair.bursts for pair in pairs):
            hints.append("Its IR pairs look at the floor")
        if self._stamp_is_guess:
            return hints
        if body.collisions and body.net_travel < -_BACKWARDS * body.distance < 0:
            swapped = f"servos={self.pins[1]},{self.pins[0]}"
            hints.append(f"It drove backwards: if that is not meant, try --part 'boebot {swapped}'")
        if self._expects_qtis and body.arena.tape and "QTI 1" not in self._circuits:
            hints.append("For line sensors in place of whiskers, add --part 'boebot qti=7,6,5,4'")
        return hints


def aim_of(sonar: Circuit, parts: Mapping[str, Part]) -> float:
    """In degrees to the left. The turret turns every sonar."""
    turret = parts.get("turret")
    return sonar.position + (turret.angle - 90 if isinstance(turret, Servo) else 0)


def body_of(robot: BoeBot) -> Body:
    """For those who draw it: its place, trail and arena, as they are now."""
    return robot._body


def fittings_of(robot: BoeBot) -> Fittings:
    """For those who draw its sensors."""
    return Fittings(robot._parts, robot._circuits, robot._looks_down, robot._qti_spacing)
