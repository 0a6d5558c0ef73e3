"""The packets and the protocol, with no port."""

import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bs2.board.compiling import Additions, compile_project
from bs2.board.slot import Slot
from bs2.download import protocol
from bs2.download.failures import Failure
from bs2.download.packets import blocks_of, describe, packets_for
from download.mock_stamp import DIALOGUES, MockStamp, Peer, converse

THREE_BLOCKS = "DATA 1 (32)\nEND"


def project(source, model="BS2"):
    return compile_project(source, Additions(model))


def download(source, model="BS2"):
    return protocol.Download(model, packets_for(project(source, model)))


@pytest.mark.parametrize(
    ("source", "blocks"),
    [
        ("END", [127]),
        ("DATA (40)\nEND", [127]),
        ("DATA 0 (17)\nEND", [0, 1, 127]),
        ("DATA (16), 0, (31), Word 0\nEND", [1, 3, 127]),
        ("DATA @15, Word 0", [0, 1]),
        ("DATA 5 (0)\nEND", [127]),
    ],
)
def test_only_blocks_with_code_or_values_go(source, blocks):
    assert blocks_of(project(source).main) == blocks


def test_an_image_sends_its_code_even_where_that_is_zeros():
    # 14 bits of header, 7 for each STOP, and an END of seven zeros: 133 bits, so two blocks.
    image = project("DATA 0 (16), 9\n" + "STOP\n" * 16).main.image
    assert not any(image[2016:2032])
    assert blocks_of(Slot(image, "BS2", "")) == [1, 126, 127]
    assert blocks_of(Slot(bytes(2048), "BS2", "")) == []


def test_reserved_room_that_shares_a_block_with_values_or_code_is_named():
    lines = [*describe(project("boots DATA 0\nlog DATA (2040)\nEND"))]
    assert lines[1:] == [
        "  log (line 2): reserved room at 1-15, 2032-2040 shares a sent block and is zeroed",
        "  log (line 2): reserved room at 16-2031 is kept",
    ]


@pytest.mark.parametrize(
    ("model", "name"),
    [
        ("BS2", "BS2, firmware 1.0"),
        ("BS2e", "BS2e, firmware 1.0"),
        ("BS2sx", "BS2sx, firmware 1.1"),
        ("BS2p", "BS2p40, firmware 1.3"),
        ("BS2pe", "BS2pe, firmware 1.1"),
    ],
)
def test_identify(model, name):
    stamp = MockStamp(model, needs_reset=True)
    assert str(converse(protocol.identify(), stamp)) == name
    assert (stamp.packets, stamp.awaits_loader) == ([], False)


@pytest.mark.parametrize("model", DIALOGUES)
def test_a_chip_of_the_wrong_model_is_let_go(model):
    stamp, other = MockStamp(model, needs_reset=True), "BS2sx" if model == "BS2" else "BS2"
    download = protocol.Download(other, packets_for(compile_project("END", Additions(other))))
    with pytest.raises(Failure, match=f"the chip is a {model}"):
        converse(download.steps(), stamp)
    assert (stamp.packets, stamp.awaits_loader) == ([], False)


@pytest.mark.parametrize(
    ("model", "question", "answer"),
    [("BS2", 0x00, 0x1A), ("BS2e", 0x65, 0x69), ("BS2p", 0x50, 0x78)],
)
def test_newer_firmware_is_taken_and_named(model, question, answer, monkeypatch):
    monkeypatch.setitem(DIALOGUES[model], question, answer)
    download = protocol.Download(model, packets_for(compile_project("END", Additions(model))))
    chip = converse(download.steps(), MockStamp(model, needs_reset=True))
    assert (chip.model, download.accepted) == (model, 1)
    assert "newer than any on record" in str(chip)


def test_the_reset_holds_a_break_while_the_chip_wakes():
    now, changes = 0, []
    for step in protocol.identify():
        if isinstance(step, protocol.Send):
            break
        if isinstance(step, protocol.Signals):
            changes.append((now, *step))
        now += getattr(step, "seconds", 0)
    raised, dropped, released = changes[-3:]
    assert [each[1:] for each in changes[-3:]] == [(True, True), (False, True), (False, False)]
    assert dropped[0] - raised[0] >= 0.002
    assert released[0] - dropped[0] >= 0.036
    assert now - released[0] >= 0.02


@pytest.mark.parametrize("wanted", DIALOGUES)
@pytest.mark.parametrize("found", DIALOGUES)
def test_a_program_goes_only_to_its_own_model(wanted, found):
    stamp, job = MockStamp(found, needs_reset=True), download(THREE_BLOCKS, wanted)
    if wanted == found:
        converse(job.steps(), stamp)
        assert len(stamp.packets) == 3
        assert "new program is whole" in job.verdict
    else:
        with pytest.raises(Failure, match=f"for the {wanted}, but the chip is a {found}\\."):
            converse(job.steps(), stamp)
        assert (stamp.packets, job.verdict) == ([], protocol.UNTOUCHED)


@pytest.mark.parametrize(
    ("fault", "kind"),
    [(1, "checksum"), (2, "eeprom"), (9, "noise"), ("silent", "fell silent"), ("cut", "cut off")],
)
@pytest.mark.parametrize(("at", "verdict"), [(0, "may not be whole"), (1, "is not whole")])
def test_a_failed_block_ends_the_download(fault, kind, at, verdict):
    stamp, job = MockStamp(faults={at: fault}), download(THREE_BLOCKS)
    with pytest.raises(Failure) as raised:
        converse(job.steps(), stamp)
    assert raised.value.kind == kind
    assert f"{verdict}: it accepted {at} of 3 blocks" in job.verdict
    assert len(stamp.received) <= 4 + 18 * (at + 1)


@pytest.mark.parametrize("model", DIALOGUES)
@pytest.mark.parametrize(
    ("answer", "kind"),
    [
        (lambda data: b"", "no echo"),
        (lambda data: data, "no answer"),
        (lambda data: b"$GPGGA", "garbled"),
        (lambda data: data + b"\xff", "unknown chip"),
    ],
)
def test_something_else_on_the_line_gets_no_packet(model, answer, kind):
    peer, job = Peer(answer), download(THREE_BLOCKS, model)
    with pytest.raises(Failure) as raised:
        converse(job.steps(), peer)
    assert (raised.value.kind, job.verdict) == (kind, protocol.UNTOUCHED)
    assert max(peer.received) < 0x80


def test_no_packet_follows_a_slot_number_that_was_garbled():
    peer = Peer(lambda data: b"\x58\x58" if data == b"\x58" else b"\x04")
    with pytest.raises(Failure):
        converse(download(THREE_BLOCKS, "BS2sx").steps(), peer)
    assert peer.received == b"\x58\x00"


@given(st.sampled_from([*DIALOGUES]), st.integers(0, 70), st.integers(1, 255))
def test_the_verdict_holds_whichever_byte_is_damaged(model, place, damage):
    class Noisy(MockStamp):
        def take(self, data):
            count = len(self.received)
            return super().take(
                bytes(byte ^ damage * (count + n == place) for n, byte in enumerate(data))
            )

    stamp, job = Noisy(model, needs_reset=True, runs=False), download(THREE_BLOCKS, model)
    before = [*map(bytes, stamp.slots)]
    try:
        converse(job.steps(), stamp)
    except Failure:
        assert "new program is whole" not in job.verdict
        assert job.verdict != protocol.UNTOUCHED or stamp.slots == before
    else:
        image = project(THREE_BLOCKS, model).main.image
        assert stamp.slots[0] == image[:32] + before[0][32:2032] + image[2032:]


@pytest.mark.parametrize("module", ["bs2.download.protocol", "bs2.cli.downloading"])
def test_pyserial_and_rich_load_only_when_needed(module):
    code = f"import sys, {module}; sys.exit(bool({{'serial', 'rich'}} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
