"""The console's commands: one row each, with gdb's short forms."""

import re
from collections.abc import Callable
from typing import NamedTuple

from bs2.console.console import Console, refuse_stdin
from bs2.console.screen import in_all_bases
from bs2.debug.breakpoints import locate
from bs2.errors import InputError, suggestion
from bs2.inputs.literals import integer, latin1, unescape
from bs2.rigs.setup import Setup
from bs2.views import maps
from bs2vm.image.operators import signed

LIST_LINES = 10


class Command(NamedTuple):
    names: tuple[str, ...]
    arguments: str  # those in brackets may be left out
    help: str
    action: Callable[[Console, str], object]
    repeats: bool = False  # on Enter

    def run(self, console: Console, argument: str) -> None:
        needed = self.arguments and not self.arguments.startswith("[")
        if (needed and not argument) or (argument and not self.arguments):
            raise InputError(f"use it as: {self.names[0]} {self.arguments}".rstrip())
        self.action(console, argument)


class Quit(Exception):
    pass


def _counted_move(method: str) -> Callable[[Console, str], None]:
    def action(console: Console, argument: str) -> None:
        count = integer(argument or "1")
        console.move(lambda: getattr(console.debugger, method)(count))

    return action


def _plain_move(method: str) -> Callable[[Console, str], None]:
    return lambda console, _: console.move(getattr(console.debugger, method))


def _break(console: Console, argument: str) -> None:
    debugger = console.debugger
    if not argument:
        console.screen.lines([*map(str, debugger.points.values())] or ["no breakpoints or watches"])
        return
    where, *condition = re.split(r"(?i)\s+if\b\s*", argument, maxsplit=1)
    if condition == [""]:
        raise InputError("a condition must follow the if")
    console.screen.say(str(debugger.points[debugger.break_at(where, *condition)]))


def _watch(console: Console, argument: str) -> None:
    watch = console.debugger.points[console.debugger.watch(argument)]
    console.screen.say(f"{watch}, now {console.stamp[argument]}")


def _delete(console: Console, argument: str) -> None:
    for number in argument.split():
        console.debugger.delete(integer(number))
    if not argument:
        console.debugger.delete()


def _print(console: Console, argument: str) -> None:
    console.screen.say(f"{argument} = {in_all_bases(console.stamp[argument])}")


def _set(console: Console, argument: str) -> None:
    name, _, values = (part.strip() for part in re.sub(r"^var\s+", "", argument).partition("="))
    expressions = re.findall(r'(?:"[^"]*"|[^,])+', values.strip("[]"))
    if not expressions:
        raise InputError("use it as: set NAME = VALUE[, VALUE...]")
    stamp = console.stamp
    stamp[name] = (
        stamp[expressions[0]] if len(expressions) == 1 else [stamp[e] for e in expressions]
    )
    console.screen.say(f"{name} = {stamp[name]}")


def _explain(console: Console, argument: str) -> None:
    rows = []
    for number, (text, numbers, value, wrapped_from) in enumerate(
        console.debugger.explain(argument), 1
    ):
        result = f"= {value}"
        if wrapped_from is not None:
            result += f"  <- wrapped from {wrapped_from}"
        elif value != signed(value):
            result += f"  (signed {signed(value)})"
        rows.append((f"#{number}", text, numbers, result))
    console.screen.table(rows or [("this statement has no operators",)])


def _list(console: Console, argument: str) -> None:
    stamp = console.stamp
    if not stamp._slot.lines:
        raise InputError("an image has no source: see `bs2 disasm`")
    if argument.isdecimal():
        centre = int(argument)
    elif argument:
        centre = stamp._slot.line_at(locate(stamp, argument)[1])
    else:
        centre = console.debugger.line
    first = (
        console.listed + 1 if console.listed and not argument else max(1, centre - LIST_LINES // 2)
    )
    if first > len(stamp._slot.lines):
        raise InputError(f"the source ends at line {len(stamp._slot.lines)}")
    console.show_source(range(first, first + LIST_LINES))
    console.listed = first + LIST_LINES - 1


def _where(console: Console, _: str) -> None:
    slot, rows = console.stamp._slot, []
    for depth, address in enumerate(console.debugger._frames()):
        labels = [label.name for label in slot.labels.values() if label.address <= address]
        source = slot.text(slot.line_at(address)).partition("'")[0].strip()
        rows.append(
            (f"#{depth}", slot.place(address), f"in {labels[-1]}" if labels else "", source)
        )
    console.screen.table(rows)


def _vars(console: Console, _: str) -> None:
    rows = []
    for variable in console.stamp._slot.variables.values():
        alias = f"  ({variable.alias_of})" if variable.alias_of else ""
        value = console.stamp[variable.name]
        rows.append((variable.name, maps.type_of(variable), f"{value}{alias}"))
    console.screen.table(rows or [("no variables are declared",)])


def _ram(console: Console, _: str) -> None:
    console.screen.lines(maps.ram_contents(console.stamp._slot, console.stamp._machine.memory.read))


def _pins(console: Console, _: str) -> None:
    stamp, pins = console.stamp, range(15, -1, -1)
    rows = [("pin", " ".join(f"{pin:>2}" for pin in pins))]
    for register in ("DIRS", "OUTS", "INS"):
        rows.append((register, " ".join(f"{stamp[register] >> pin & 1:>2}" for pin in pins)))
    console.screen.table(rows)
    console.screen.lines(stamp.summary())


def _supplier(key: str, form: str) -> Callable[[Console, str], None]:
    """A command that does what the flag of its name does. A feed also outlasts a reset."""

    def action(console: Console, argument: str) -> None:
        name, _, value = argument.partition("=")
        if not value:
            raise InputError(f"use it as: {key} {form}")
        table = {key: {name.strip(): value.strip().strip("'\"")}}
        supplied = Setup().overridden(table)
        refuse_stdin(supplied)
        supplied.apply(console.stamp)
        if key == "feed":
            console.setup = console.setup.overridden(table)

    return action


def _send(console: Console, argument: str) -> None:
    console.stamp.send(latin1(unescape(argument)) + b"\r")


def _reset(console: Console, _: str) -> None:
    console.power_up(console.stamp.program, console.debugger.points.values())
    console.show_place()


def _help(console: Console, argument: str) -> None:
    chosen = [find_command(argument, console.commands)] if argument else console.commands
    rows = [(f"{each.names[0]} {each.arguments}", each.names[1:2], each.help) for each in chosen]
    console.screen.table([(usage, "".join(short), text) for usage, short, text in rows])
    if not argument:
        console.screen.say("Enter repeats a step. Ctrl-C breaks in. WHERE is a label or a line.")


def _quit(console: Console, _: str) -> None:
    raise Quit


def _row(
    usage: str, text: str, action: Callable[[Console, str], object], repeats: bool = False
) -> Command:
    names, _, arguments = usage.partition(" ")
    return Command(tuple(names.split("|")), arguments, text, action, repeats)


_FEED, _PIN = "LABEL:VAR=SOURCE", "PIN=LEVEL"

COMMANDS = (
    _row("step|s [N]", "run one statement", _counted_move("step"), True),
    _row("stepi|si [N]", "run one instruction", _counted_move("stepi"), True),
    _row("next|n [N]", "step, taking a GOSUB as one statement", _counted_move("next"), True),
    _row("finish|fin", "run until this subroutine returns", _plain_move("finish"), True),
    _row("continue|c|cont", "run to a breakpoint or a watch", _plain_move("resume"), True),
    _row(
        "until|u [WHERE]",
        "run to a place, or out of a loop",
        lambda console, where: console.move(lambda: console.debugger.until(where or None)),
        True,
    ),
    _row("back|rs|reverse-step [N]", "undo one statement", _counted_move("back"), True),
    _row("backi|rsi|reverse-stepi [N]", "undo one instruction", _counted_move("backi"), True),
    _row(
        "reverse-continue|rc",
        "run back to a breakpoint or a watch",
        _plain_move("reverse_continue"),
        True,
    ),
    _row("break|b|br [WHERE [if COND]]", "set a breakpoint, or list them", _break),
    _row("watch|wa EXPR", "halt when a value changes", _watch),
    _row("delete|d|del [N...]", "remove breakpoints and watches", _delete),
    _row("print|p EXPR", "show a value", _print),
    _row("set NAME = VALUE", "change a variable, or an array: 1, 2, 3", _set),
    _row("explain|e [EXPR]", "show each operator at work", _explain),
    _row("list|l [WHERE]", "show source", _list),
    _row("where|bt|backtrace", "show the pending GOSUBs", _where),
    _row("vars", "show all variables", _vars),
    _row("ram", "show the 26 bytes and their owners", _ram),
    _row("pins", "show the pins and parts", _pins),
    _row(f"feed {_FEED}", "supply a subroutine's values", _supplier("feed", _FEED)),
    _row(f"pin {_PIN}", "drive a pin from outside", _supplier("pin", _PIN)),
    _row("send TEXT", "type a line to DEBUGIN", _send),
    _row("reset", "start again, keeping breakpoints", _reset),
    _row("help|h|? [COMMAND]", "show this", _help),
    _row("quit|q", "leave", _quit),
)


def find_command(word: str, commands: tuple[Command, ...]) -> Command:
    for command in commands:
        if word.lower() in command.names:
            return command
    names = [command.names[0] for command in commands]
    raise InputError(f"there is no command {word}{suggestion(word, names) or '; try help'}")
