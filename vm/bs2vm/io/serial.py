"""Asynchronous serial: SEROUT and SERIN, and so DEBUG and DEBUGIN."""

from bisect import insort
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from bs2vm.clock import MS, NEVER, Clock
from bs2vm.errors import Stop
from bs2vm.io.device import Device
from bs2vm.io.inbox import Inbox, Reader
from bs2vm.models import LIST_BITS, Model
from bs2vm.pins import PORT, Pins, wire_name
from bs2vm.processor import Processor

# The fields of a baudmode.
_PERIOD = 0x1FFF
_PERIOD_OFFSET = 20
_EVEN_PARITY = 0x2000
_INVERTED = 0x4000
_OPEN = 0x8000
FRAME_BITS = 10
_SEVEN_BITS = bytes(byte & 127 for byte in range(256))


class _Exit(Exception):
    """Leaves SERIN for one of its labels."""


class _Connection(NamedTuple):
    """What one SERIN, or one SEROUT with flow control, is connected to, and how."""

    pin: int = PORT
    wire: int = PORT
    baudmode: int = 0
    flow_pin: int | None = None
    timeout: int = NEVER
    checks_parity: bool = False


class _Message(NamedTuple):
    """What a SEROUT is sending, in a run that ends before it does."""

    wire: int
    data: bytes
    first_done: int  # when its first byte has left
    spacing: int


class Serial(Device):
    STATE = (
        *("_waiting", "_timed", "_line", "_listening", "_quiet_since", "_garbled"),
        *("_unsent", "_message", "_delivered"),
    )

    def __init__(
        self, model: Model, clock: Clock, cpu: Processor, pins: Pins, inbox: Inbox
    ) -> None:
        super().__init__(model, clock, cpu, pins)
        self._inbox = inbox
        self._lead = LIST_BITS * model.token_bit  # so a line is idle before its first start bit
        self._frame_unit = FRAME_BITS * model.baud_unit
        self.sent: defaultdict[int, bytearray] = defaultdict(bytearray)
        self.listeners: list[Callable[[int, bytes], None]] = []
        self.live = False  # a person or a host may yet answer on the port: time must wait for them
        self._waiting: defaultdict[int, deque[int]] = defaultdict(deque)
        # The start of a message, its serial number, a byte's place in it, and the byte.
        self._timed: defaultdict[int, deque[tuple[int, int, int, int]]] = defaultdict(deque)
        self._line = _Connection()
        self._listening = self._garbled = False
        self._quiet_since = 0
        self._unsent = b""  # what flow control still holds back
        self._message: _Message | None = None
        self._delivered = 0  # of its bytes

    @property
    def expecting(self) -> bool:
        return any(queue and queue[-1][0] >= self._clock.now for queue in self._timed.values())

    def backlog(self, wire: int) -> int:
        return len(self._waiting.get(wire, ()))

    @property
    def awaited(self) -> int | None:
        """The wire of the SERIN that is waiting, if one is."""
        return self._line.wire if self._cpu.suspended and self._listening else None

    def waits_on(self, wire: int) -> bool:
        return self.awaited == wire

    def supply(self, wire: int, data: bytes, at: int | None = None) -> None:
        """Bytes with no time wait for a SERIN. Bytes with one are lost if none is listening."""
        self._cpu.progress += 1
        if at is None:
            self._waiting[wire].extend(data)
            return
        for place, byte in enumerate(data):
            insort(self._timed[wire], (at, self._cpu.progress, place, byte))

    def deliver(self, wire: int, data: bytes) -> None:
        """Hand bytes that left the chip to whoever captures them."""
        self._cpu.progress += 1
        self.sent[wire] += data
        for listener in self.listeners:
            try:
                listener(wire, data)
            except BaseException as error:
                self._cpu.fail(error)

    def deliver_so_far(self) -> None:
        """At the end of a run, hand over the bytes that have left of a message under way."""
        if message := self._message:
            gone = max(0, (self._clock.now - message.first_done) // message.spacing + 1)
            if data := message.data[self._delivered : gone]:
                self._delivered += len(data)
                self.deliver(message.wire, data)

    # Sending

    @property
    def port_is_plain(self) -> bool:
        """Whether nothing sees what is sent on the programming port until the run is over."""
        return not (self.listeners or self._pins.tracers or PORT in self._pins.parts)

    def plain_timing(self, baudmode: int) -> tuple[int, int] | None:
        """The time before a message and for each of its bytes, if they go out as they are."""
        return None if baudmode > _PERIOD else (self._lead, FRAME_BITS * self._bit_time(baudmode))

    def transmit(self, pin: int, baudmode: int, data: bytes, pace: int = 0) -> None:
        pins, clock, cpu = self._pins, self._clock, self._cpu
        if pin == PORT and not (pace or baudmode > _PERIOD or pins.tracers or PORT in pins.parts):
            end = (
                clock.now + self._lead + len(data) * (baudmode + _PERIOD_OFFSET) * self._frame_unit
            )
            if data and end <= cpu.deadline and not (clock.events or self.listeners):
                clock.now = end  # the usual DEBUG, which nothing can see until it is over
                cpu.progress += 1
                self.sent[PORT] += data
                return
        wire = PORT if pin == PORT else self._set_idle(pin, baudmode)
        self._send(wire, baudmode, data, pace * MS, self._lead)

    def _set_idle(self, pin: int, baudmode: int) -> int:
        pins, wire = self._pins, self._pins.wire(pin)
        if baudmode & _OPEN:
            pins.direct(pin, 0)
            self._trace_rest(wire, baudmode)
        else:
            pins.output(pin, not baudmode & _INVERTED)
        return wire

    def _send(self, wire: int, baudmode: int, data: bytes, pace: int, lead: int) -> None:
        cpu, start = self._cpu, self._clock.now + lead
        byte_time = ((baudmode & _PERIOD) + _PERIOD_OFFSET) * self._frame_unit
        if baudmode & _EVEN_PARITY:
            data = data.translate(_SEVEN_BITS)
        if wire != PORT:
            self._pins.count(wire, "serial byte", len(data))
        if self._pins.watched(wire):
            cpu.then(lead)
            for byte in data:
                cpu.then(0, self._play_byte, wire, baudmode, byte, pace)
            cpu.then(0, self._sent, wire, data)
        else:
            cpu.then(lead + len(data) * (byte_time + pace), self._sent, wire, data)
        if cpu.agenda:
            self._message = _Message(wire, data, start + byte_time, byte_time + pace)

    def _sent(self, wire: int, data: bytes) -> None:
        rest = data
        if self._message:
            rest, self._message, self._delivered = data[self._delivered :], None, 0
        if rest:
            self.deliver(wire, rest)
        if data and wire in self._pins.parts:
            self._pins.tell(wire, "serial", data)

    def _play_byte(self, wire: int, baudmode: int, byte: int, pace: int) -> None:
        mark, bit_time = _idle_level(wire, baudmode), self._bit_time(baudmode)
        idle = None if baudmode & _OPEN and wire != PORT else mark
        if baudmode & _EVEN_PARITY:
            byte = _with_parity(byte)
        wave = [(idle if bit else mark ^ 1, bit_time) for bit in _frame(byte)]
        self._pins.play(wire, [*wave, (idle, pace)], rest=idle)

    def begin_with_flow(
        self, pin: int, baudmode: int, data: bytes, flow_pin: int, timeout: int | None
    ) -> None:
        self._pins.direct(flow_pin, 0)
        wire = PORT if pin == PORT else self._set_idle(pin, baudmode)
        self._line = _Connection(pin, wire, baudmode, flow_pin, self._patience(timeout))
        self._unsent, self._listening = data, False
        self._cpu.then(self._lead, self._restart_timeout)

    def transmit_with_flow(self) -> str | None:
        """Gives the label operand to jump to, if any."""
        cpu, line = self._cpu, self._line
        assert line.flow_pin is not None
        while self._unsent:
            if self._pins.sense() >> (line.flow_pin & 15) & 1 == bool(line.baudmode & _INVERTED):
                byte, self._unsent = self._unsent[:1], self._unsent[1:]
                self._send(line.wire, line.baudmode, byte, 0, 0)
                cpu.then(0, self._restart_timeout)
                cpu.proceed()
            elif self._clock.now >= self._quiet_since + line.timeout:
                return "on_timeout"
            else:
                cpu.await_outside(min(NEVER, self._quiet_since + line.timeout))
        return None

    # Receiving

    def begin_receiving(
        self, pin: int, baudmode: int, flow_pin: int | None, timeout: int | None, parity: bool
    ) -> None:
        wire = PORT if pin == PORT else self._pins.wire(pin)
        self._line = _Connection(pin, wire, baudmode, flow_pin, self._patience(timeout), parity)
        self._listening, self._garbled = True, False
        self._inbox.clear()
        self._cpu.polls += 1
        if pin != PORT:
            self._pins.direct(pin, 0)
            self._trace_rest(wire, baudmode)
        self._cpu.then(self._lead, self._restart_timeout)
        if flow_pin is not None:
            self._cpu.then(0, self._pins.output, flow_pin, bool(baudmode & _INVERTED))

    def receive(self, readers: Sequence[Reader]) -> str | None:
        """Run an input list. Gives the label operand to jump to, if any."""
        line, outcome = self._line, None
        try:
            self._check_parity()
            self._inbox.read(readers, self._request_byte)
        except _Exit as leaving:
            outcome = leaving.args[0]
        if line.flow_pin is not None:
            self._pins.output(line.flow_pin, not line.baudmode & _INVERTED)
        self._listening = False
        return outcome

    def _request_byte(self) -> None:
        line, bit_time = self._line, self._bit_time(self._line.baudmode)
        byte, bits = self._await_byte(line, bit_time)
        self._quiet_since = self._clock.now + FRAME_BITS * bit_time
        self._cpu.progress += 1
        self._pins.count(line.wire, "received byte")
        if line.baudmode & _EVEN_PARITY and byte < 128:
            byte = _with_parity(byte)  # plain ASCII counts as well framed
        if self._pins.tracers:
            space = _idle_level(line.wire, line.baudmode) ^ 1
            for position, bit in enumerate(_frame(byte)):
                self._pins.trace(line.wire, space ^ bit, ahead=position * bit_time)
        if line.baudmode & _EVEN_PARITY:
            self._garbled = line.checks_parity and byte.bit_count() % 2 == 1
            byte &= 127
        self._inbox.heard.append(byte)
        self._cpu.then(bits * bit_time)
        self._cpu.proceed()
        self._check_parity()

    def _check_parity(self) -> None:
        if self._garbled:
            raise _Exit("on_parity")

    def _await_byte(self, line: _Connection, bit_time: int) -> tuple[int, int]:
        """The next byte, and for how many bit times it keeps the chip busy.

        The chip is free once a stop bit begins. A sender that waited for it is given that bit too.
        """
        clock, waiting, timed = self._clock, self._waiting[line.wire], self._timed[line.wire]
        give_up = min(NEVER, self._quiet_since + line.timeout)
        while True:
            clock.settle()
            start = timed[0][0] + timed[0][2] * FRAME_BITS * bit_time if timed else NEVER
            if start < clock.now and line.flow_pin is None:
                timed.popleft()
                name = wire_name(line.wire)
                self._cpu.warn(f"bytes sent to {name} were lost: no SERIN was listening")
            elif start <= clock.now:
                return timed.popleft()[3], FRAME_BITS - (start == clock.now)
            elif clock.now < self._quiet_since:  # the stop bit of the byte before
                self._cpu.await_event(min(start, self._quiet_since))
            elif waiting:
                return waiting.popleft(), FRAME_BITS
            elif clock.now >= give_up:
                raise _Exit("on_timeout")
            elif self.live and line.wire == PORT:
                raise Stop("input")
            else:
                self._cpu.await_outside(min(start, give_up))

    def _restart_timeout(self) -> None:
        self._quiet_since = self._clock.now

    def _patience(self, timeout: int | None) -> int:
        return NEVER if timeout is None else timeout * self._model.timeout_unit

    def _bit_time(self, baudmode: int) -> int:
        return ((baudmode & _PERIOD) + _PERIOD_OFFSET) * self._model.baud_unit

    def _trace_rest(self, wire: int, baudmode: int) -> None:
        if self._pins.tracers:
            self._pins.resting[wire] = _idle_level(wire, baudmode)
            self._pins.trace(wire, self._pins.resting[wire])


def _idle_level(wire: int, baudmode: int) -> int:
    return int(wire != PORT and not baudmode & _INVERTED)


def _with_parity(byte: int) -> int:
    return byte | byte.bit_count() % 2 << 7


def _frame(byte: int) -> Iterator[int]:
    """A start bit, the data from its lowest bit, and a stop bit."""
    return ((0x200 | byte << 1) >> position & 1 for position in range(FRAME_BITS))
