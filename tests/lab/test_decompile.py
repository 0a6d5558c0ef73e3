"""`bs2 decompile`, and images, Intel HEX and object files as targets."""

import random
import re
from pathlib import Path

import pytest

import bs2
from bs2.board.images import load_image
from bs2.download.packets import packets_of
from bs2.errors import InputError
from bs2parser.compiler import compile_source
from bs2parser.decompiler.recovery import decompile
from bs2parser.errors import CompileError
from command import V25, cli
from parser.generator import program
from parser.tokenizer import ABSENT, Tokenizer, installed

# It is written as the decompiler would write it, so it must come back letter for letter.
READABLE = """' {$STAMP BS2}
' {$PBASIC 2.5}

value1      VAR Word
counter1    VAR Byte
array1      VAR Byte(3)  ' its length is a guess
flag1       VAR Bit

DATA @0, "Hello, world", 0, 7

  READ 1, Word value1
  FOR counter1 = 0 TO 4 STEP 2
    SELECT counter1
      CASE 0, 5 TO 9
        DEBUG "low ", DEC counter1, CR
      CASE > 3
        EXIT
      CASE ELSE
        GOSUB Sub1
    ENDSELECT
  NEXT
  DO WHILE value1 > 9 AND (flag1 = 0 OR IN3 = 1)
    value1 = (value1 + 1) / 3
  LOOP
  IF value1.BIT0 = 1 THEN
    SEROUT 1, 16468, ["odd", STR array1\\3]  ' 9600 baud, inverted
  ELSEIF NOT (flag1 = 1) THEN
    ON flag1 GOSUB Sub1, Sub1
  ELSE
    DO
      TOGGLE 2
    LOOP UNTIL OUT2 = 1
  ENDIF
  END

' ----- Subroutine -----
Sub1:
  array1(counter1) = -value1.HIGHBYTE
  RETURN
"""
IMAGE = compile_source(READABLE).image


def intel_hex(image):
    records = [
        bytes([16, at >> 8, at & 255, 0]) + image[at : at + 16] for at in range(0, len(image), 16)
    ]
    return "".join(f":{it.hex().upper()}{-sum(it) % 256:02X}\r\n" for it in [*records, b"\0\0\0\1"])


def object_file(model, packets_by_slot):
    data = bytearray(19400)
    data[:26] = b"\x17BASIC Stamp Object Code\x13" + bytes([model])
    data[941] = len(packets_by_slot)
    for number, (slot, packets) in enumerate(packets_by_slot.items()):
        part = bytes([slot, len(packets) // 18]) + packets + packets[:18]  # One is stale.
        data[942 + 2307 * number : 942 + 2307 * number + len(part)] = part
    return bytes(data)


def packets(source):
    return b"".join(packets_of(bs2.compile(source)._project.main))


OBJECT = object_file(2, {0: packets(READABLE)})


@pytest.mark.parametrize(
    ("name", "contents"),
    [("p.bin", IMAGE), ("p.HEX", intel_hex(IMAGE)), ("p.obj", OBJECT)],
    ids=["bin", "hex", "obj"],
)
def test_each_format_is_decompiled_run_debugged_and_downloaded(write, name, contents):
    done = cli("decompile", write(name, contents))
    without_data = [re.sub(r"DATA .*\n", "", each) for each in (done.out, READABLE)]
    assert (done.code, without_data[0]) == (0, without_data[1])
    assert compile_source(done.out).image == IMAGE
    assert cli("run", name).out == cli("run", write("p.bs2", READABLE)).out == "low 0\n"
    assert "array1(counter1) =" in cli("debug", name, stdin="break Sub1\ncontinue").out
    assert "2047" in cli("download", name, "--dry-run").out


def test_a_program_comes_back_as_it_was_written():
    assert decompile(IMAGE, "BS2").text == READABLE


def test_a_dump_keeps_its_log_and_older_code_as_data(write):
    older = compile_source("\n".join(f'DEBUG "line {n}", CR' for n in range(60))).image
    dump = bytearray(b"\xff" * 1000 + older[1000:])
    dump[100:110] = bytes(range(10))
    for at in range(0, len(sent := packets(READABLE)), 18):
        dump[(sent[at] - 128) * 16 : (sent[at] - 127) * 16] = sent[at + 1 : at + 17]
    done = cli("decompile", write("dump.bin", bytes(dump)))
    assert done.code == 0 and "the code is the same" in done.err and "kept as DATA" in done.err
    assert compile_source(done.out).image == dump
    assert done.out.endswith(READABLE.partition("0, 7\n")[2]) and "erased" in done.out
    assert cli("run", "dump.bin").out == "low 0\n"


def test_every_slot_of_an_object_file_is_written_and_they_run_together(write):
    sources = {0: "W0 = 6\nRUN 2", 2: "DEBUG DEC W0 * 7"}
    slots = {n: packets(f"' {{$STAMP BS2sx}}\n{text}") for n, text in sources.items()}
    assert cli("decompile", write("p.obj", object_file(4, slots)), "-o", "my p.bsx").code == 0
    assert cli("run", "my p.bsx").out == cli("run", "p.obj").out == "42"
    assert "DEBUG DEC value1 * 7" in cli("debug", "p.obj", stdin="step 2").out
    assert "not overwritten" in cli("decompile", "p.obj", "-o", "my p.bsx").err


def test_the_model_is_found_from_the_code(write):
    write("p.bin", compile_source("' {$STAMP BS2p}\nW0 = 1\nDEBUG DEC W0").image)
    assert "{$STAMP BS2p}" in cli("decompile", "p.bin").out
    assert cli("decompile", "p.bin", "--model", "BS2").code == 1


def test_code_that_no_source_gives_is_pointed_at(write):
    # The GOSUB's return address, in the second 14 bits from the top, is changed.
    image = int.from_bytes(IMAGE, "little") ^ 1 << 2048 * 8 - 16
    done = cli("decompile", write("p.bin", image.to_bytes(2048, "little")))
    assert done.code == 1 and "the table of GOSUB returns differs" in done.err
    assert cli("decompile", write("erased.bin", b"\xff" * 2048)).code == 1


def changed(data, at, value):
    return data[:at] + bytes([value]) + data[at + 1 :]


@pytest.mark.parametrize(
    ("name", "contents", "message"),
    [
        ("p.obj", OBJECT[:5000], "byte 5000: it is cut off"),
        ("p.obj", b"\x7fELF", "byte 0: it is no object file"),
        ("p.obj", changed(OBJECT, 25, 1), "byte 25: the model BS1"),
        ("p.obj", changed(OBJECT, 965, OBJECT[965] ^ 1), "byte 962: packet 2 of slot 0 is damaged"),
        ("p.hex", intel_hex(IMAGE)[:-13], "p.hex:128: it is cut off"),
        ("p.hex", intel_hex(IMAGE)[:100], "p.hex:3: "),
        ("p.hex", intel_hex(IMAGE).replace("48656C", "48656D"), "p.hex:1: .*checksum"),
        ("p.bin", IMAGE[:2000], "2000 bytes"),
        ("p.bs2", "END", "no image"),
    ],
    ids=range(9),
)
def test_a_damaged_file_gets_its_cause_and_place(write, name, contents, message):
    done = cli("decompile", write(name, contents))
    assert done.code == 2 and re.search(message, done.err)


def test_blocks_beyond_the_compilers_limits_become_jumps():
    tests = "".join(f"IF B0 = {n} THEN in{n}x\nGOTO out{n}x\nin{n}x: HIGH 1\n" for n in range(40))
    ends = "".join(f"out{n}x: LOW 1\n" for n in reversed(range(40)))
    exits = "DO\n" + "GOTO done\n" * 20 + "LOOP\ndone:"
    for source in (tests + ends, V25 + exits):
        assert decompile(compile_source(source).image, "BS2").compiled


@pytest.mark.slow
@pytest.mark.posix
@pytest.mark.skipif(not installed(), reason=ABSENT)
def test_parallax_compiles_the_recovered_source_to_the_same_image():
    results = []
    with Tokenizer() as tokenizer:
        for seed in range(600):
            try:
                original = compile_source(program(seed))
            except CompileError:
                continue
            recovered = decompile(original.image, original.model)
            results.append(tokenizer.ask(recovered.text).image == original.image)
            assert results[-1] == bool(recovered.compiled), seed
    assert sum(results) >= 0.99 * len(results) > 200


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_mangled_files_give_an_error_or_a_true_verdict(write, seed):
    dice = random.Random(seed)
    files = {"p.bin": IMAGE, "p.hex": intel_hex(IMAGE).encode(), "p.obj": OBJECT}
    places = {
        "p.bin": range(1860, 2048),
        "p.hex": range(5700),
        "p.obj": [24, 25, *range(941, 1100)],
    }
    for name in ["p.bin"] * 100 + ["p.hex", "p.obj"] * 20:
        data = files[name]
        for at in dice.sample(places[name], dice.randint(1, 3)):
            data = changed(data, at, data[at] ^ 1 << dice.randrange(8))
        try:
            slot = load_image(Path(write(name, data)), None).main
        except InputError as error:
            assert name in str(error)
            continue
        recovered = decompile(slot.image, slot.model)
        assert bool(recovered.compiled) != bool(recovered.difference)
        assert recovered.difference or compile_source(recovered.text).image == slot.image
