"""The Boe-Bot and its arena as the page draws them. Points are [x, y], in centimetres."""

from collections.abc import Collection, Iterator

from bs2.render.arena_map import extent
from bs2vm.parts.boebot import senses
from bs2vm.parts.boebot.robot import BoeBot, aim_of, body_of, fittings_of
from bs2vm.parts.ir_pair import IRPair
from bs2vm.parts.qti import QTI
from bs2vm.parts.sonars import Sonar
from bs2web.worker.terminal import first_difference


def _xy(point: complex) -> tuple[float, float]:
    return round(point.real, 2), round(point.imag, 2)


def plan_of(robot: BoeBot) -> dict[str, object]:
    arena = body_of(robot).arena
    return {
        "floor": arena.floor,
        "edge": arena.edge,
        "walls": [[*map(_xy, wall)] for wall in arena.inner_walls],
        "tape": [{"points": [_xy(it.start), _xy(it.end)], "width": it.width} for it in arena.tape],
        "lamps": [_xy(lamp.at) for lamp in arena.lamps],
        "shades": arena.shades,
        "goals": [goal._asdict() for goal in arena.goals],
    }


class RobotWatch:
    def __init__(self, robot: BoeBot) -> None:
        self._robot = robot
        self._sent: tuple[tuple[complex, ...], ...] = ()

    def state(self, used_pins: Collection[int]) -> dict[str, object]:
        """Beyond what its declaration gives. The trail is sent as changes to its pieces."""
        body = body_of(self._robot)
        keep, self._sent = first_difference(self._sent, body.trail.pieces), body.trail.pieces
        return {
            "view": extent(body),
            "trail": {
                "drop": 0,
                "keep": keep,
                "add": [[*map(_xy, it)] for it in self._sent[keep:]],
            },
            "marks": [*map(_xy, body.marks)],
            "sensors": [*self._sensors(used_pins)],
        }

    def _sensors(self, used_pins: Collection[int]) -> Iterator[dict[str, object]]:
        """Those that the program uses, each with what it senses or last reported."""
        robot = self._robot
        parts, circuits, looks_down, spacing = fittings_of(robot)
        for name, (kind, pins, side, _) in circuits.items():
            if not any(pin in used_pins for pin in pins):
                continue
            part, value = parts.get(name), 0.0
            if isinstance(part, IRPair):
                kind, value = "ir-down" if looks_down else "ir", part.seen
            elif isinstance(part, QTI):
                side, value = side * spacing, senses.line(body_of(robot), side * spacing)
            elif isinstance(part, Sonar):
                side, value = aim_of(circuits[name], parts), part.centimetres
            elif kind == "light":
                value = senses.light(body_of(robot), int(side))
            elif kind == "whiskers":
                value = name.split()[0] in robot.pressed
            elif kind == "leds":
                value = name.split()[0] in robot.lit
            else:
                continue
            yield {"kind": kind, "name": name, "side": side, "value": float(value or 0)}
