"""The programming protocol of the Stamp, with no I/O and no clock.

A conversation is a generator of plain steps. Its driver carries out each step on a line of 9600
baud, 8N1, and sends back the bytes that a `Receive` got, or None for any other step. Every step
has a time limit and no step is repeated without end, so every conversation ends.
"""

from collections.abc import Generator, Iterable
from typing import NamedTuple, TypeAlias, TypeVar

from bs2.board.images import PACKET_MARK
from bs2.download.failures import Failure
from bs2.download.packets import Packets, locations_of
from bs2.text import counted, ranges

BAUD = 9600
UNTOUCHED = "Nothing was written: the chip's program is whole, as it was."

# The chip's own limits are not published. These are as generous as those of other loaders.
_REPLY_SECONDS = 0.5
_PACKET_SECONDS = 2.0
_END = b"\0"
_ACCEPTED = 0
_REFUSALS = {1: "checksum", 2: "eeprom"}


class Signals(NamedTuple):
    """Set DTR, and a break on TX. A line that has neither goes on without."""

    dtr: bool
    in_break: bool


class Pause(NamedTuple):
    seconds: float


class Discard(NamedTuple):
    """Drop all that has arrived or arrives in this time, framing errors included."""

    seconds: float


class Send(NamedTuple):
    data: bytes


class Receive(NamedTuple):
    """Give this many bytes, or fewer once this time has passed in all."""

    length: int
    seconds: float


Step: TypeAlias = Signals | Pause | Discard | Send | Receive
T = TypeVar("T")
Conversation: TypeAlias = Generator[Step, bytes | None, T]


class Chip(NamedTuple):
    model: str
    firmware: str
    pins: int = 24

    def __str__(self) -> str:
        return f"{self.model}{self.pins if self.pins != 24 else ''}, firmware {self.firmware}"


class _Probe(NamedTuple):
    greeting: bytes  # each byte is answered with its negative
    question: int
    versions: dict[int, tuple[str, int]]  # firmware and pins, by the answer


_NEWER = "(newer than any on record)"


def _counting_up(first: int, count: int, pins: int = 24) -> dict[int, tuple[str, int]]:
    """`count` versions are on record. A few later ones are taken on trust."""
    known = {first + minor: (f"1.{minor}", pins) for minor in range(count)}
    return {first + minor: (f"1.{minor} {_NEWER}", pins) for minor in range(10)} | known


_PROBES = {
    "BS2": _Probe(
        b"BS2", 0, {int(str(bcd), 16): (f"{bcd / 10:.1f}", 24) for bcd in range(10, 100)}
    ),
    "BS2e": _Probe(b"", 0x65, _counting_up(0x65, 3)),
    "BS2sx": _Probe(b"", 0x58, _counting_up(0x58, 4)),
    "BS2p": _Probe(b"", 0x50, _counting_up(0x70, 8) | _counting_up(0x50, 8, pins=40)),
    "BS2pe": _Probe(b"", 0x49, _counting_up(0x69, 5) | _counting_up(0x49, 5, pins=40)),
}

# A chip that wakes to a break waits for a loader, and does not start its program.
_RESET = (
    Signals(dtr=False, in_break=True),
    Signals(dtr=True, in_break=True),
    Pause(0.005),
    Signals(dtr=False, in_break=True),
    Pause(0.05),
    Signals(dtr=False, in_break=False),
    Discard(0.025),
)
# With no break, the chip wakes up and starts its program.
_RESTART = (Signals(dtr=True, in_break=False), Pause(0.005), Signals(dtr=False, in_break=False))
# When no model answers, the failure that tells most is reported: the last of these that was met.
_LEAST_TELLING_FIRST = ("no echo", "no answer", "garbled", "unknown chip")


def identify() -> Conversation[Chip]:
    """Ask the chip what it is, and let it go. Raises Failure."""
    chip = yield from _find(_PROBES)
    yield from _release(chip)
    return chip


class Download:
    """One download. Whenever and however its steps stop, `verdict` holds for the chip."""

    def __init__(self, model: str, packets: Packets) -> None:
        self.model, self._packets = model, packets
        self.total = sum(map(len, packets.values()))
        self.accepted = self._unanswered = self._refused = 0
        self.chip: Chip | None = None
        self.slot = min(packets)
        self.first_output = b""  # of the new program, if it came in place of the last echo

    def steps(self) -> Conversation[Chip]:
        """Raises Failure. A download that fails is not signed off, which would start it."""
        # The other models are asked only to name a wrong chip, and ours once more for luck.
        models = [self.model, *(name for name in _PROBES if name != self.model), self.model]
        for slot, packets in self._packets.items():
            self.slot = slot
            chip = self.chip = yield from _find(models)
            if chip.model != self.model:
                yield from _release(chip)
                raise Failure("wrong model", wanted=self.model, found=chip.model)
            if chip.model != "BS2":
                yield from _exchange(bytes([slot]), 0, _REPLY_SECONDS)
            for packet in packets:
                yield from self._write(packet)
            self.first_output = yield from _sign_off()
        return chip

    @property
    def verdict(self) -> str:
        """Whether the chip's program is whole."""
        if self.accepted == self.total:
            return "Every block was accepted: the chip's new program is whole."
        if not (self.accepted or self._unanswered or self._refused):
            return UNTOUCHED
        is_certain = self.accepted and self.accepted + self._unanswered < self.total
        done = [number for number in self._packets if number < self.slot]
        slots = (
            f", which complete slot{'s' if len(done) > 1 else ''} {ranges(done)}" if done else ""
        )
        return (
            f"The chip's program {'is not' if is_certain else 'may not be'} whole: it accepted "
            f"{self.accepted} of {counted(self.total, 'block')}{slots}. "
            "Download again before you rely on it."
        )

    def _write(self, packet: bytes) -> Conversation[None]:
        locations = ranges([*locations_of(packet[0] - PACKET_MARK)])
        place = f"EEPROM {locations}" + (f" of slot {self.slot}" if self.model != "BS2" else "")
        self._unanswered = 1
        try:
            (answer,) = yield from _exchange(packet, 1, _PACKET_SECONDS)
        except Failure as failure:
            kind = {"no echo": "cut off", "no answer": "fell silent"}.get(failure.kind, "noise")
            raise Failure(kind, place=place) from None
        if answer not in (_ACCEPTED, *_REFUSALS):
            raise Failure("noise", place=place)
        if answer in _REFUSALS:
            self._refused, self._unanswered = 1, 0
            raise Failure(_REFUSALS[answer], place=place)
        self.accepted, self._unanswered = self.accepted + 1, 0


def _exchange(data: bytes, answer_length: int, seconds: float) -> Conversation[bytes]:
    """The chip's circuit echoes every byte, ahead of the chip's answer."""
    yield Send(data)
    got = (yield Receive(len(data) + answer_length, seconds)) or b""
    echo, answer = got[: len(data)], got[len(data) :]
    if not data.startswith(echo):
        raise Failure("garbled")
    if echo != data:
        raise Failure("no echo")
    if len(answer) < answer_length:
        raise Failure("no answer")
    return answer


def _find(models: Iterable[str]) -> Conversation[Chip]:
    """The chip is left waiting for what follows its identification."""
    failures = []
    for model in models:
        try:
            return (yield from _ask(model))
        except Failure as failure:
            failures.append(failure)
        yield from _sign_off()
    raise max(failures, key=lambda failure: _LEAST_TELLING_FIRST.index(failure.kind))


def _ask(model: str) -> Conversation[Chip]:
    for step in _RESET:  # noqa: UP028 (a tuple cannot be sent to)
        yield step
    greeting, question, versions = _PROBES[model]
    for byte in greeting:
        (answer,) = yield from _exchange(bytes([byte]), 1, _REPLY_SECONDS)
        if answer != -byte % 256:
            raise Failure("unknown chip", model=model, answer=f"${answer:02X}")
    (answer,) = yield from _exchange(bytes([question]), 1, _REPLY_SECONDS)
    if answer not in versions and greeting:  # The greeting has shown what it is.
        return Chip(model, f"${answer:02X} {_NEWER}")
    if answer not in versions:
        raise Failure("unknown chip", model=model, answer=f"${answer:02X}")
    return Chip(model, *versions[answer])


def _release(chip: Chip) -> Conversation[None]:
    """Let go of a chip with nothing written. All but the BS2 would take a 0 for a slot number."""
    if chip.model == "BS2":
        yield from _sign_off()
        return
    for step in _RESTART:  # noqa: UP028 (a tuple cannot be sent to)
        yield step


def _sign_off() -> Conversation[bytes]:
    """Start the chip's program. The echo is taken away, since a terminal would read it as CLS."""
    yield Send(_END)
    return ((yield Receive(1, _REPLY_SECONDS)) or b"").removeprefix(_END)
