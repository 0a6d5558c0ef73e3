"""A Stamp's end of the programming protocol, which runs what it was sent on our machine."""

import os
import select
import socket
import threading
from contextlib import contextmanager, suppress
from functools import partial

import serial
from serial import rfc2217

from bs2.board.board import Board
from bs2.board.project import Project
from bs2.board.slot import Slot
from bs2.download import protocol
from bs2vm.errors import RunError

# For each byte of a model's identification, its answer.
DIALOGUES = {
    "BS2": {0x42: 0xBE, 0x53: 0xAD, 0x32: 0xCE, 0x00: 0x10},
    "BS2e": {0x65: 0x65},
    "BS2sx": {0x58: 0x59},
    "BS2p": {0x50: 0x53},
    "BS2pe": {0x49: 0x6A},
}
OLD = 0xEE  # what its EEPROM holds at first


class MockStamp:
    """With `needs_reset` it listens for a loader only after one; otherwise whenever it can."""

    def __init__(self, model="BS2", faults=None, needs_reset=False, runs=True):
        self.model, self.needs_reset, self.runs = model, needs_reset, runs
        self.faults = faults or {}  # by packet number: an answer, "silent", "cut" or "hang up"
        self.slots = [bytearray([OLD] * 2048) for _ in range(1 if model == "BS2" else 8)]
        self.received, self.packets = bytearray(), []
        self.board = self.fault = None
        self._loader = None
        if not needs_reset:
            self.reset()

    def reset(self):
        self.board, self._loader = None, self._load()
        next(self._loader)

    @property
    def awaits_loader(self):
        return self._loader is not None

    def restart(self):
        """A reset with no break starts the program that it has."""
        self._loader = None

    def take(self, data):
        reply = b""
        for byte in data:
            self.received.append(byte)
            if self.fault in ("cut", "hang up"):
                break
            reply += bytes([byte])
            if self.board and byte in DIALOGUES[self.model] and self.model != "BS2":
                self.reset()  # the next slot, on a line with no DTR
            if self.board:
                self.board.send(bytes([byte]))
            elif self._loader and not self.fault:
                try:
                    reply += self._loader.send(byte)
                except StopIteration as end:
                    self._start(was_loaded=end.value)
        return reply

    def output(self):
        with suppress(RunError):  # between slots, it may RUN one that is not yet loaded
            return self.board.run(steps=50).output if self.board else b""
        return b""

    def _load(self):
        reply = b""
        for question, answer in DIALOGUES[self.model].items():
            if (yield reply) != question:
                return False
            reply = bytes([answer])
        slot, count = 0, len(self.packets)
        if self.model != "BS2":
            slot, reply = (yield reply), b""
        while first := (yield reply):
            packet = bytearray([first])
            self.fault = self.faults.get(len(self.packets))
            answer, self.fault = (self.fault, None) if self.fault in range(256) else (0, self.fault)
            while len(packet) < 18:
                packet.append((yield b""))
            self.packets.append((slot, bytes(packet)))
            answer = answer or int(sum(packet) % 256 != 0)
            if not answer:
                at = (first - 0x80) * 16
                self.slots[slot][at : at + 16] = packet[1:17]
            reply = bytes([answer])
        return len(self.packets) > count

    def _start(self, was_loaded):
        self._loader = None
        if was_loaded and self.runs:
            slots = [Slot(bytes(image), self.model, "mock") for image in self.slots]
            self.board = Board(Project(slots))
        elif not self.needs_reset:
            self.reset()


class Peer:
    """Something else on the line. It says `greeting` once, and `chatter` without end."""

    fault = None

    def __init__(self, answer=lambda data: data, greeting=b"", chatter=b"", hangs_up=False):
        self._answer, self._greeting, self._chatter = answer, greeting, chatter
        self._hangs_up, self.received = hangs_up, bytearray()

    def take(self, data):
        self.received += data
        return self._answer(data)

    def output(self):
        said, self._greeting = self._greeting + self._chatter, b""
        self.fault = "hang up" if self._hangs_up else None
        return said


class OverRfc2217:
    """Puts a mock behind the network protocol that carries DTR and break."""

    fault = None

    def __init__(self, stamp):
        self._stamp, self._unsent, self._was_reset = stamp, bytearray(), False
        self._port = serial.serial_for_url("loop://")
        self._manager = rfc2217.PortManager(self._port, self)

    def write(self, data):
        self._unsent += data

    def take(self, data):
        for byte in data:
            reply = self._stamp.take(b"".join(self._manager.filter(bytes([byte]))))
            self.write(b"".join(self._manager.escape(reply)))
            if self._was_reset and not self._port.break_condition:
                self._stamp.reset()
            self._was_reset = self._port.break_condition and (self._was_reset or self._port.dtr)
        return self.output()

    def output(self):
        unsent, self._unsent = bytes(self._unsent), bytearray()
        return unsent


def converse(steps, peer):
    """Carries out the protocol's steps with no port and no clock, as any driver might."""
    inbox, reply, was_reset = b"", None, False
    while True:
        try:
            step, reply = steps.send(reply), None
        except StopIteration as end:
            return end.value
        match step:
            case protocol.Signals(dtr, in_break):
                if was_reset and not in_break and isinstance(peer, MockStamp):
                    peer.reset()
                elif dtr and not in_break and isinstance(peer, MockStamp):
                    peer.restart()
                was_reset = in_break and (was_reset or dtr)
                inbox += b"\0" * in_break  # a break is echoed too
            case protocol.Discard():
                inbox = b""
            case protocol.Send(data):
                inbox += peer.output() + peer.take(data)
            case protocol.Receive(length):
                reply, inbox = inbox[:length], inbox[length:]


def _serve(peer, descriptor, read, write, over, pause):
    with suppress(OSError):
        while not over.is_set() and peer.fault != "hang up":
            data, is_ready = b"", select.select([descriptor], [], [], pause)[0]
            if is_ready and not (data := read(4096)):
                return
            reply = peer.take(data) if data else peer.output()
            while reply and not over.is_set():
                if select.select([], [descriptor], [], 0.05)[1]:
                    reply = reply[write(reply[:512]) :]


@contextmanager
def _in_background(work):
    over = threading.Event()
    thread = threading.Thread(target=work, args=[over], daemon=True)
    thread.start()
    try:
        yield
    finally:
        over.set()
        thread.join()


@contextmanager
def on_loopback(peer, pause=0.02):
    """Gives the PORT. The peer speaks unasked after each `pause` in which it hears nothing."""

    def accept(over):
        while not over.is_set():
            if select.select([server], [], [], 0.02)[0]:
                with server.accept()[0] as connection:
                    _serve(peer, connection, connection.recv, connection.send, over, pause)

    with socket.create_server(("127.0.0.1", 0)) as server, _in_background(accept):
        yield f"socket://127.0.0.1:{server.getsockname()[1]}"


@contextmanager
def on_pty(peer, pause=0.02):
    import tty

    ours, theirs = os.openpty()
    tty.setraw(theirs)

    def serve(over):
        _serve(peer, ours, partial(os.read, ours), partial(os.write, ours), over, pause)
        os.close(ours)

    with _in_background(serve):
        yield os.ttyname(theirs)
    os.close(theirs)
