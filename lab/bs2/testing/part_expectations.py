"""`expect.parts.KIND`: compares the state of the parts of one kind with what a case expects."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from bs2.board.board import Board
from bs2.errors import InputError, located, suggestion
from bs2.literals import seconds
from bs2.rigs.setup import check_keys, listed, typed
from bs2vm.parts.declaration import describe
from bs2vm.pins import wire_name, wire_number

TOLERANCE = 0.01  # for a measured value, as a share of it; a range says exactly what is allowed
NEAR_CM, NEAR_DEGREES = 2, 5  # the same, for where a robot stands: about one pulse of turning

_ROBOT = "boebot"

State = dict[str, Any]


def part_complaints(expected: object, board: Board) -> Iterator[str]:
    for kind, tables in typed(expected, dict).items():
        with located(kind):
            for wanted, state in paired(kind, tables, board):
                name = f"the {state['kind']} on {', '.join(map(wire_name, state['pins']))}"
                if state["kind"] == _ROBOT:
                    name = f"the {_ROBOT}"
                    _check_goal_names(wanted.get("reached", {}), board)
                for key in wrong_keys(wanted, state):
                    if (state["kind"], key) == (_ROBOT, "reached"):
                        yield from (f"{name} {it}" for it in _missed(state[key], wanted[key]))
                    else:
                        yield f"{name} has {key} = {_shown(state[key])}, not {_shown(wanted[key])}"


def paired(kind: str, tables: object, board: Board) -> list[tuple[State, State]]:
    """Each table with its part's state. A table names a `pin`, or else they go in order."""
    everything = [describe(part) for part in board.parts]
    states = [state for state in everything if state["kind"] == kind.lower()]
    if not states:
        attached = (state["kind"] for state in everything)
        raise InputError(f"no part of this kind is attached{suggestion(kind, attached)}")
    pairs, wanted = [], listed(tables, dict)
    if not wanted:
        raise InputError("the list holds no table, so it expects nothing")
    for number, table in enumerate(wanted):
        check_keys(table, [*list(states[0])[2:], "pin"])
        if "pin" in table:
            wire = wire_number(table["pin"], port=True)
            if not (there := [state for state in states if wire in state["pins"]]):
                raise InputError(f"none is on {wire_name(wire)}")
            pairs.append((table, there[0]))
        elif len(wanted) == len(states):
            pairs.append((table, states[number]))
        else:
            raise InputError(f"{len(states)} attached: give a table for each, or add pin = N")
    return pairs


def wrong_keys(wanted: State, state: State) -> list[str]:
    checks = _ROBOT_CHECKS if state["kind"] == _ROBOT else {}
    keys = (key for key in wanted if key != "pin")
    return [key for key in keys if not checks.get(key, _agrees)(state[key], wanted[key])]


def _range(wanted: Any, slack: float) -> tuple[float, float]:
    ends = wanted if isinstance(wanted, list) else [wanted]
    if not all(type(each) in (int, float) and abs(each) < math.inf for each in ends):
        raise InputError(f"expected a number, or [LEAST, MOST], not {wanted!r}")
    if not isinstance(wanted, list):
        return ends[0] - slack, ends[0] + slack
    if len(ends) != 2:
        raise InputError("a range is [LEAST, MOST]")
    return ends[0], ends[1]


def _is_near(actual: float, wanted: object) -> bool:
    least, most = _range(wanted, NEAR_CM)
    return least <= actual <= most


def _faces(actual: float, wanted: object) -> bool:
    """A range runs anticlockwise, so [350, 10] and [-10, 10] are the same."""
    first, last = _range(wanted, NEAR_DEGREES)
    return last - first >= 360 or (actual - first) % 360 <= (last - first) % 360


def _goal_table(wanted: object) -> State:
    """A goal's name alone, or a list of them, asks only that each be reached."""
    if isinstance(wanted, dict):
        return wanted
    if not wanted or not isinstance(wanted, str | list):
        raise InputError('reached takes goals and their time limits, as in { finish = "30s" }')
    return dict.fromkeys(listed(wanted, str), True)


def _check_goal_names(wanted: object, board: Board) -> None:
    from bs2vm.parts.boebot.robot import BoeBot, body_of

    robots = (part for part in board.parts if isinstance(part, BoeBot))
    known = [goal.name for robot in robots for goal in body_of(robot).arena.goals]
    for name in _goal_table(wanted):
        if name not in known:
            raise InputError(f"the arena has no goal {name!r}{suggestion(name, known)}")


def _missed(reached: dict[str, float], wanted: object) -> Iterator[str]:
    """Each goal has true or false, a time limit, or a range of times."""
    for name, when in _goal_table(wanted).items():
        if isinstance(when, bool):
            least, most = (0, math.inf) if when else (math.inf, math.inf)
        elif isinstance(when, list) and len(when) != 2:
            raise InputError("a range is [LEAST, MOST]")
        else:
            least, most = map(_number, when if isinstance(when, list) else [0, when])
        if name not in reached:
            yield from [] if when is False else [f"never reached {name}"]
        elif not least <= reached[name] <= most:
            limit = f"from {least:g} to {most:g} s" if least else f"within {most:g} s"
            wish = "which it should not" if when is False else f"not {limit}"
            yield f"reached {name} at {reached[name]:g} s, {wish}"


_ROBOT_CHECKS: dict[str, Callable[[Any, Any], bool]] = {
    "x": _is_near,
    "y": _is_near,
    "heading": _faces,
    "reached": lambda actual, wanted: not any(_missed(actual, wanted)),
}


def _agrees(actual: Any, wanted: Any) -> bool:
    if isinstance(actual, list):
        wanted = wanted if isinstance(wanted, list) else [wanted]
        return len(actual) == len(wanted) and all(map(_agrees, actual, wanted))
    if isinstance(actual, str):
        return actual.rstrip() == typed(wanted, str).rstrip()  # a display's row ends in blanks
    if not isinstance(actual, int | float) or isinstance(actual, bool):
        return bool(actual == wanted)
    if isinstance(wanted, list):
        if len(wanted) != 2:
            raise InputError("a range is [LEAST, MOST]")
        return _number(wanted[0]) <= actual <= _number(wanted[1])
    if not math.isfinite(_number(wanted)):
        raise InputError(f"expected a number, or [LEAST, MOST], not {wanted!r}")
    slack = abs(_number(wanted)) * TOLERANCE if isinstance(actual, float) else 0
    return abs(actual - _number(wanted)) <= slack


def _number(value: object) -> float:
    return value if isinstance(value, int | float) else seconds(value)


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.6g}" if isinstance(value, float) else repr(value)
