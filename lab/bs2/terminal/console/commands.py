"""The console's commands: one row each, with gdb's short forms."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from bs2.board.images import is_image
from bs2.debugger.breakpoints import Breakpoint, locate
from bs2.errors import InputError, suggestion
from bs2.literals import feed_entry, integer, latin1, unescape
from bs2.render.reference import explanation
from bs2.terminal.console import show_commands
from bs2.terminal.console.console import Console
from bs2.terminal.console.editing import edit_file
from bs2parser.reference.entries import entry_for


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


def _counted_move(name: str) -> Callable[[Console, str], None]:
    return lambda console, count: console.move(name, integer(count or "1"))


def _plain_move(name: str) -> Callable[[Console, str], None]:
    return lambda console, _: console.move(name)


def _break(console: Console, argument: str, is_temporary: bool = False) -> None:
    if not argument:
        show_commands.points(console, "")
        return
    where, *condition = re.split(r"(?i)\s+if\b\s*", argument, maxsplit=1)
    if condition == [""]:
        raise InputError("a condition must follow the if")
    engine = console.controller.engine
    number = engine.break_at(where, "".join(condition) or None, is_temporary)
    console.screen.say(str(engine.points[number]))


def _watch(console: Console, argument: str) -> None:
    watch = console.controller.engine.points[console.controller.engine.watch(argument)]
    console.screen.say(f"{watch}, now {console.board.read(argument)}")


def _delete(console: Console, argument: str) -> None:
    for number in argument.split():
        console.controller.engine.delete(integer(number))
    if not argument:
        console.controller.engine.delete()


def _enable(console: Console, argument: str, is_enabled: bool) -> None:
    engine = console.controller.engine
    for point in [engine.point(integer(it)) for it in argument.split()] or engine.points.values():
        point.is_enabled = is_enabled
        console.screen.say(str(point))


def _condition(console: Console, argument: str) -> None:
    engine, (number, _, condition) = console.controller.engine, argument.partition(" ")
    if not isinstance(point := engine.point(integer(number)), Breakpoint):
        raise InputError("only a breakpoint takes a condition")
    engine.add(replace(point, condition=condition.strip() or None))
    console.screen.say(str(engine.points[point.number]))


def _clear(console: Console, argument: str) -> None:
    engine, cpu = console.controller.engine, console.board.cpu
    place = locate(console.board, argument) if argument else (cpu.slot, cpu.pc)
    there = [
        it for it in engine.points.values() if isinstance(it, Breakpoint) and it.place == place
    ]
    if not there:
        raise InputError(f"there is no breakpoint {f'at {argument}' if argument else 'here'}")
    for point in there:
        engine.delete(point.number)
        console.screen.say(f"deleted {point}")


def _set(console: Console, argument: str) -> None:
    name, _, values = (part.strip() for part in re.sub(r"^var\s+", "", argument).partition("="))
    if not values.strip("[],"):
        raise InputError("use it as: set NAME = VALUE[, VALUE...]")
    console.controller.assign(name, values)
    console.screen.say(f"{name} = {console.board.read(name)}")


def _feed(console: Console, argument: str) -> None:
    label, source = feed_entry(argument)
    console.controller.supply({"feed": {label: source.strip().strip("'\"")}})


def _pin(console: Console, argument: str) -> None:
    pin, _, level = argument.partition("=")
    if not level:
        raise InputError("use it as: pin PIN=LEVEL")
    console.controller.supply({"pin": {pin.strip(): level.strip()}})


def _send(console: Console, argument: str) -> None:
    console.board.send(latin1(unescape(argument)) + b"\r")


def _reset(console: Console, _: str) -> None:
    console.controller.reset()
    console.show_place()


def _run(console: Console, _: str) -> None:
    console.controller.reset()
    if console.controller.halt_if_at_breakpoint():
        console.show_stop()
    else:
        console.move("resume")


def _edit(console: Console, argument: str) -> None:
    path = console.controller.setup.path
    if is_image(path):
        raise InputError("an image has no source to edit: `bs2 decompile` writes one")
    edit_file(path)
    if console.controller.has_changed:
        _reset(console, argument)


def help_command(others: tuple[Command, ...]) -> Command:
    def show(console: Console, argument: str) -> None:
        commands = (*others, command)
        is_command = any(argument in each.names for each in commands)
        if argument and not is_command and entry_for(argument):
            console.screen.lines(explanation(argument).split("\n"))
            return
        chosen = [find_command(argument, commands)] if argument else commands
        rows = [(f"{it.names[0]} {it.arguments}", "".join(it.names[1:2]), it.help) for it in chosen]
        console.screen.table(rows)
        if not argument:
            console.screen.say(
                "Enter repeats a step. Ctrl-C breaks in. WHERE is a label or a line."
            )
            console.screen.say("`help PULSOUT` explains a word of PBASIC.")
        elif entry_for(argument):
            console.screen.say(f"`help {argument.upper()}` explains the word of PBASIC.")

    command = command_row("help|h|? [COMMAND|WORD]", "show this", show)
    return command


def _quit(console: Console, _: str) -> None:
    raise Quit


def command_row(
    usage: str, text: str, action: Callable[[Console, str], object], repeats: bool = False
) -> Command:
    names, _, arguments = usage.partition(" ")
    return Command(tuple(names.split("|")), arguments, text, action, repeats)


COMMANDS = (
    command_row("run|r", "start again, and continue", _run),
    command_row("step|s [N]", "run one statement", _counted_move("step"), True),
    command_row("stepi|si [N]", "run one instruction", _counted_move("stepi"), True),
    command_row("next|n [N]", "step, taking a GOSUB as one statement", _counted_move("next"), True),
    command_row("finish|fin", "run until this subroutine returns", _plain_move("finish"), True),
    command_row("continue|c|cont", "run to a breakpoint or a watch", _plain_move("resume"), True),
    command_row(
        "until|u [WHERE]",
        "run to a place, or out of a loop",
        lambda console, where: console.move("until", where or None),
        True,
    ),
    command_row("back|rs|reverse-step [N]", "undo one statement", _counted_move("back"), True),
    command_row("reverse-next|rn [N]", "the same, over a GOSUB", _counted_move("back_over"), True),
    command_row(
        "backi|rsi|reverse-stepi [N]", "undo one instruction", _counted_move("backi"), True
    ),
    command_row(
        "reverse-continue|rc",
        "run back to a breakpoint or a watch",
        _plain_move("reverse_continue"),
        True,
    ),
    command_row("break|b|br [WHERE [if COND]]", "set a breakpoint, or list them", _break),
    command_row("tbreak|tb WHERE [if COND]", "halt there once", partial(_break, is_temporary=True)),
    command_row("watch|wa EXPR", "halt when a value changes", _watch),
    command_row("delete|d|del [N...]", "remove breakpoints and watches", _delete),
    command_row("clear [WHERE]", "remove the breakpoints at a place", _clear),
    command_row(
        "disable|dis [N...]", "keep them, but do not halt", partial(_enable, is_enabled=False)
    ),
    command_row("enable|en [N...]", "halt at them again", partial(_enable, is_enabled=True)),
    command_row("condition|cond N [COND]", "change a breakpoint's condition", _condition),
    command_row(
        "print|p EXPR", "show a value; p/x in hex, /t binary, /d signed", show_commands.print_value
    ),
    command_row("display [EXPR]", "show a value after every move", show_commands.display),
    command_row("undisplay [N...]", "stop showing it", show_commands.undisplay),
    command_row("info|i [SUBJECT]", "show breakpoints, locals, registers, ...", show_commands.info),
    command_row("set NAME = VALUE", "change a variable, or an array: 1, 2, 3", _set),
    command_row("explain|e [EXPR]", "show each operator at work", show_commands.explain),
    command_row("list|l [WHERE[,LINE]]", "show source", show_commands.list_source),
    command_row("disassemble|disas", "show the instructions near here", show_commands.disassemble),
    command_row("where|bt|backtrace", "show the pending GOSUBs", show_commands.where),
    command_row("vars", "show all variables", show_commands.variables),
    command_row("ram", "show the 26 bytes and their owners", show_commands.ram),
    command_row("pins", "show the pins and parts", show_commands.pins),
    command_row("feed LABEL:VAR=SOURCE", "supply a subroutine's values", _feed),
    command_row("pin PIN=LEVEL", "drive a pin from outside", _pin),
    command_row("send TEXT", "type a line to DEBUGIN", _send),
    command_row("reset|start", "start again, keeping breakpoints and feeds", _reset),
    command_row("reload", "the same; both take the file as it is now", _reset),
    command_row("edit", "open the file in your editor, and reload", _edit),
    command_row("history [N]", "show what was typed", show_commands.history),
    command_row("quit|q|exit|quit()|exit()", "leave", _quit),
)


def find_command(word: str, commands: tuple[Command, ...]) -> Command:
    for command in commands:
        if word.lower() in command.names:
            return command
    names = [command.names[0] for command in commands]
    raise InputError(f"there is no command {word}{suggestion(word, names) or '; try help'}")
