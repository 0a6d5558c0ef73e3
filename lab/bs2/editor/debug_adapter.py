"""`bs2 dap`: the Debug Adapter Protocol, over the same controller as the console."""

import math
import os
import re
from collections.abc import Callable
from functools import partial
from itertools import count
from typing import Any

from bs2.board.ending import Ending, ending_of
from bs2.board.project import Project
from bs2.board.report import RunReport
from bs2.debugger.breakpoints import Breakpoint, Watch
from bs2.debugger.controller import Controller, refuse_stdin
from bs2.debugger.engine import Goal
from bs2.editor import debug_views as views
from bs2.editor.channel import BadMessage, Channel, Json
from bs2.errors import InputError, NotCompiled
from bs2.literals import latin1, unescape
from bs2.realtime.pacer import TICK, Pacer
from bs2.render.plain_text import PlainText
from bs2.render.remarks import Remarks
from bs2.render.summary import stop_line
from bs2.rigs.setup import KEYS, Setup, typed
from bs2.targets.finding import find, open_rig, rig_beside
from bs2.targets.loader import load_target
from bs2vm.errors import RunError
from bs2vm.pins import wire_name

_THREAD = {"threadId": 1}
_SUPPORTS = """ConfigurationDoneRequest ConditionalBreakpoints FunctionBreakpoints DataBreakpoints
    StepBack SetVariable SetExpression EvaluateForHovers RestartRequest TerminateRequest"""


class DebugAdapter:
    """Each request has a method `on_` and its name. It returns the body of the response."""

    def __init__(self) -> None:
        self._channel, self._numbers = Channel(), count(1)
        self._controller: Controller | None = None
        self._launch: Json = {}
        self._is_configured = self._is_running = self._is_over = False
        self._goal: Goal | None = None
        self._afterwards: list[Callable[[], object]] = []  # what must follow the response
        self._first_line = self._first_column = 1
        # The breakpoints of a file, those on labels, and the watches: each set replaces its last.
        self._wanted: dict[str, list[tuple[int, Callable[[int], Breakpoint | Watch]]]] = {}

    def serve(self) -> None:
        while not self._is_over:
            try:
                request = self._channel.receive(self._advance() if self._is_running else None)
            except BadMessage as error:
                self._respond({}, success=False, message=str(error))
            except EOFError:
                return
            else:
                if request is not None:
                    self._handle(request)

    def _handle(self, request: Json) -> None:
        name = re.sub("[A-Z]", lambda it: f"_{it[0].lower()}", str(request.get("command")))
        try:
            if not (method := getattr(self, f"on_{name}", None)):
                raise InputError(f"there is no request {request.get('command')}")
            body = method(typed(request.get("arguments") or {}, dict))
        except (InputError, NotCompiled, RunError, OSError) as error:
            self._respond(request, success=False, message=str(error))
        except Exception as error:  # Arguments of the wrong shape must not end the session.
            self._respond(request, success=False, message=f"the request failed: {error!r}")
        else:
            self._respond(request, success=True, body=body or {})
        while self._afterwards:
            self._afterwards.pop(0)()

    def _respond(self, request: Json, **fields: Any) -> None:
        asked = {"request_seq": request.get("seq", 0), "command": request.get("command", "")}
        self._channel.send({"seq": next(self._numbers), "type": "response", **asked, **fields})

    def _event(self, event: str, **body: Any) -> None:
        message = {"seq": next(self._numbers), "type": "event", "event": event, "body": body}
        self._channel.send(message)

    def _say(self, text: str, category: str = "console") -> None:
        self._event("output", category=category, output=f"{text}\n")

    @property
    def controller(self) -> Controller:
        if not self._controller:
            raise InputError("no program has been launched")
        return self._controller

    # Starting and ending

    def on_initialize(self, arguments: Json) -> Json:
        self._first_line = int(arguments.get("linesStartAt1", True))
        self._first_column = int(arguments.get("columnsStartAt1", True))
        self._afterwards.append(partial(self._event, "initialized"))
        return {f"supports{name}": True for name in _SUPPORTS.split()}

    def on_launch(self, arguments: Json) -> None:
        if not isinstance(arguments.get("program"), str):
            raise InputError("`program` must name a source, a rig or a shipped program")
        os.chdir(typed(arguments.get("cwd") or os.curdir, str))
        controller = Controller(partial(_read_target, arguments), hazards=True, is_live=True)
        controller.on_notice, controller.on_slice = self._say, self._show
        controller.reset()
        self._controller, self._launch = controller, arguments
        self._is_running, self._text, self._remarks = False, PlainText(), Remarks()
        self._afterwards += [self._bind_all, self._start]

    def on_configuration_done(self, _: Json) -> None:
        self._is_configured = True
        self._afterwards.append(self._start)

    def on_restart(self, _: Json) -> None:
        self.on_launch(self._launch | {"cwd": None})

    def on_terminate(self, _: Json) -> None:
        self._is_running = False
        self._afterwards.append(partial(self._event, "terminated"))

    def on_disconnect(self, _: Json) -> None:
        self._is_over = True

    def _start(self) -> None:
        if not (self._controller and self._is_configured):
            return
        if self._launch.get("stopOnEntry") and not self._launch.get("noDebug"):
            self._stopped("entry")
        elif self.controller.halt_if_at_breakpoint():
            self._stopped("breakpoint")
        else:
            self._run(None)

    # Breakpoints and watches

    def on_set_breakpoints(self, arguments: Json) -> Json:
        source = typed(arguments["source"], dict)

        def make(wanted: Json, number: int) -> Breakpoint:
            board = self.controller.board
            slot = board.project.slot(views.slot_of(board, source))
            line = typed(wanted["line"], int) + 1 - self._first_line
            return Breakpoint(number, f"{slot.filename}:{line}", wanted.get("condition") or None)

        return self._replace(
            f"in {source.get('path') or source['sourceReference']}", arguments, make
        )

    def on_set_function_breakpoints(self, arguments: Json) -> Json:
        return self._replace(
            "labels",
            arguments,
            lambda it, n: Breakpoint(n, it["name"], it.get("condition") or None),
        )

    def on_data_breakpoint_info(self, arguments: Json) -> Json:
        name = typed(arguments["name"], str)
        name = f"IN{name[1:]}" if arguments.get("variablesReference") == views.PINS else name
        try:
            self.controller.board.read(name)
        except InputError as error:
            return {"dataId": None, "description": str(error)}
        return {"dataId": name, "description": name, "accessTypes": ["write"]}

    def on_set_data_breakpoints(self, arguments: Json) -> Json:
        return self._replace("watches", arguments, lambda it, n: Watch(n, it["dataId"]))

    def on_set_exception_breakpoints(self, _: Json) -> None:
        """Editors send this though nothing is offered. A run always halts at an error."""

    def _replace(
        self, group: str, arguments: Json, make: Callable[[Json, int], Breakpoint | Watch]
    ) -> Json:
        listed = [typed(each, dict) for each in arguments.get("breakpoints") or []]
        for number, _ in self._wanted.get(group, []) if self._controller else []:
            self.controller.engine.points.pop(number, None)
        self._wanted[group] = [(next(self._numbers), partial(make, each)) for each in listed]
        return {"breakpoints": [self._bind(*each) for each in self._wanted[group]]}

    def _bind_all(self) -> None:
        for wanted in self._wanted.values():
            for each in wanted:
                self._event("breakpoint", reason="changed", breakpoint=self._bind(*each))

    def _bind(self, number: int, make: Callable[[int], Breakpoint | Watch]) -> Json:
        try:
            if self._launch.get("noDebug"):
                raise InputError("it runs without debugging")
            self.controller.engine.add(point := make(number))
        except (InputError, KeyError, TypeError, AttributeError) as error:
            return {"id": number, "verified": False, "message": str(error)}
        if isinstance(point, Watch):
            return {"id": number, "verified": True}
        line = self.controller.board.project.slot(point.place[0]).line_at(point.place[1])
        return {"id": number, "verified": True, "line": line - 1 + self._first_line}

    # Moves

    def on_continue(self, _: Json) -> Json:
        self._run(None)
        return {"allThreadsContinued": True}

    def on_next(self, _: Json) -> None:
        self._run("next")

    def on_step_in(self, _: Json) -> None:
        self._run("step")

    def on_step_out(self, _: Json) -> None:
        self._run("finish" if self.controller.board.cpu.stack else None)

    def on_step_back(self, _: Json) -> None:
        self._go_back("back")

    def on_reverse_continue(self, _: Json) -> None:
        self._go_back("reverse_continue")

    def on_pause(self, _: Json) -> None:
        if self._is_running:
            self._afterwards.append(partial(self._stopped, "pause"))

    def _go_back(self, move: str) -> None:
        has_arrived = self.controller.move(move)
        self._afterwards.append(partial(self._stopped, "step" if has_arrived else "entry"))

    def _run(self, goal: str | None) -> None:
        self._goal = self.controller.engine.goal(goal) if goal else None
        self._pacer, self._is_running = Pacer(self.controller.board), True
        self._has_asked = False

    def _advance(self) -> float | None:
        """Run for a moment. Returns how long to wait for a request before the next."""
        controller, setup = self.controller, self.controller.setup
        has_an_end = (
            self._goal or controller.engine.points or setup.feed or setup.time or setup.steps
        )
        is_paced = controller.is_waiting or self._launch.get("realtime", not has_an_end)
        owed = self._pacer.owed()

        def run_for(seconds: float) -> str | None:
            stop = controller.run_for(seconds, self._goal)
            return stop or ("typing" if controller.is_waiting and not is_paced else None)

        try:
            stop = self._pacer.advance(run_for, owed if is_paced else math.inf, 2 * TICK)
        except (RunError, InputError) as error:
            self._say(f"error: {error}", "stderr")
            self._stopped("exception", str(error))
            return None
        if not is_paced:  # Time that was gained is not waited out afterwards.
            self._pacer.forget_lead()
        if controller.is_waiting and not self._has_asked:
            self._has_asked = True
            self._end_line()
            pin = wire_name(controller.typing_pin)
            self._say(f"the program waits for input on {pin}: type it here")
        if stop and stop != "typing":
            self._halt(stop)
            return None
        return TICK if is_paced else 0

    def _halt(self, stop: str) -> None:
        board = self.controller.board
        if stop == "break":
            self._stopped("step")
            return
        self._end_line()
        self._say(stop_line(board, stop))
        lacks_feed = any(map(self.controller.lacks, board.project.main.labels.values()))
        if ending_of(stop) >= Ending.WAITING or (stop == "feed" and lacks_feed):
            self._stopped("exception", stop_line(board, stop))
        else:
            self._is_running = False
            self._event("exited", exitCode=0)
            self._event("terminated")

    def _stopped(self, reason: str, text: str = "") -> None:
        self._is_running = False
        hits = self.controller.engine.hits if reason in ("step", "breakpoint") else []
        if hits:
            reason = "breakpoint" if isinstance(hits[0], Breakpoint) else "data breakpoint"
        details = {"hitBreakpointIds": [each.number for each in hits]} if hits else {}
        self._event("stopped", reason=reason, text=text, **details, **_THREAD)

    def _show(self, result: RunReport) -> None:
        if text := self._text.render(result.output):
            self._event("output", category="stdout", output=text)
        for message in self._remarks.chosen([*result.warnings, *result.advice()]):
            self._end_line()
            self._say(str(message))

    def _end_line(self) -> None:
        if self._text.mid_line:
            self._text.mid_line = False
            self._say("")

    # Looking and changing

    def on_threads(self, _: Json) -> Json:
        return {"threads": [{"id": _THREAD["threadId"], "name": "Stamp"}]}

    def on_stack_trace(self, arguments: Json) -> Json:
        frames = views.frames(self.controller)
        for frame in (each for each in frames if each["line"]):
            frame["line"] += self._first_line - 1
            frame["column"] += self._first_column - 1
        asked = frames[arguments.get("startFrame", 0) :][: arguments.get("levels") or None]
        return {"stackFrames": asked, "totalFrames": len(frames)}

    def on_source(self, arguments: Json) -> Json:
        board = self.controller.board
        slot = board.project.slot(views.slot_of(board, arguments.get("source", {}) | arguments))
        return {"content": "\n".join(slot.lines)}

    def on_scopes(self, _: Json) -> Json:
        return {"scopes": views.SCOPES}

    def on_variables(self, arguments: Json) -> Json:
        return {
            "variables": views.variables(self.controller.board, arguments["variablesReference"])
        }

    def on_set_variable(self, arguments: Json) -> Json:
        board, name = self.controller.board, arguments["name"]
        if arguments["variablesReference"] != views.PINS:
            return self.on_set_expression(arguments | {"expression": name})
        board.drive(name, board.read(arguments["value"].partition("(")[0]))
        return next(it for it in views.variables(board, views.PINS) if it["name"] == name)

    def on_set_expression(self, arguments: Json) -> Json:
        self.controller.assign(arguments["expression"], typed(arguments["value"], str))
        return views.shown(self.controller.board, arguments["expression"])

    def on_evaluate(self, arguments: Json) -> Json:
        """In the console, `x = 5` assigns, and `send TEXT` types. So does any line, if it waits."""
        text, board = typed(arguments["expression"], str), self.controller.board
        if arguments.get("context") == "repl":
            sent = re.match(r"send (?!\s*=)(.*)", text)
            if sent or (self._is_running and self.controller.is_waiting):
                line = latin1(unescape(sent[1]) if sent else text)
                board.send(line + b"\r", self.controller.typing_pin)
                return {"result": "", "variablesReference": 0}
            if assignment := re.fullmatch(r"\s*([\w.]+(?:\(.*\))?)\s*=([^=<>]+)", text):
                text = assignment[1]
                self.on_set_expression({"expression": text, "value": assignment[2]})
                self._afterwards.append(partial(self._event, "invalidated", areas=["variables"]))
        row = views.shown(board, text)
        return {"result": row["value"], "variablesReference": row["variablesReference"]}


def _read_target(arguments: Json) -> tuple[Setup, Project]:
    """Besides `program`, a launch may have `case`, `note`, and any key of a rig."""
    path = find(arguments["program"])
    rig = rig_beside(path) or open_rig(path)
    keys = {key: arguments[key] for key in KEYS.keys() - {"program", "note"} if key in arguments}
    setup = rig.setup_of(arguments.get("case")).overridden(keys).with_note(arguments.get("note"))
    refuse_stdin(setup)
    return setup, load_target(setup, stub_missing_labels=True)
