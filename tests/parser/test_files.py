import codecs

import pytest

from bs2.board.compiling import Additions, load_project
from bs2parser.compiler import compile_source
from bs2parser.errors import CompileError
from bs2parser.files import MAX_SOURCE_BYTES, decode_text, project_slots

CLEAN = """' {$STAMP BS2sx}
' {$PBASIC 2.5}
x VAR Byte ' in °C
DO
  DEBUG "1 2", DEC x,
    CR
LOOP
"""
SAVED = {
    "CRLF": CLEAN.replace("\n", "\r\n").encode(),
    "CR": CLEAN.replace("\n", "\r").encode(),
    "no final newline": CLEAN.rstrip().encode(),
    "a bare apostrophe last": (CLEAN + "'").encode(),
    "UTF-8 with a mark": CLEAN.encode("utf-8-sig"),
    "a mark before 8-bit text": codecs.BOM_UTF8 + CLEAN.encode("cp1252"),
    **{name: CLEAN.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "UTF-16 big-endian with a mark": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    **{name: CLEAN.encode(name) for name in ("cp1252", "cp437")},
    **{
        f"no-break spaces in {name}": CLEAN.replace(" ", "\xa0").encode(name)
        for name in ("utf-8", "cp1252", "cp437")
    },
    "DOS end of file": CLEAN.encode() + b"\x1a\0\0",
    "form feed": CLEAN.replace("DO\n", "DO\f").encode(),
    "lower case": CLEAN.lower().encode(),
    "long header": ("' a remark\n" * 5000 + CLEAN).encode(),
}


def save(folder, name, data):
    path = folder / name
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(data)
    return path


def load_source(path, model=None):
    main = load_project(path, Additions(model)).main.compiled
    return [main, *project_slots(path, main, "2.0")]


@pytest.mark.parametrize("way", SAVED)
def test_a_file_gives_the_same_image_however_it_was_saved(tmp_path, way):
    [compiled] = load_source(save(tmp_path, "a.bs2", SAVED[way]))
    assert compiled.image == compile_source(CLEAN).image


def test_decoding_gives_plain_text():
    assert decode_text("a°\r\nb\rc\x1a".encode("utf-16")) == "a°\nb\nc"
    assert decode_text(b"\x80\x85\xff") == "\x80\x85\xff"
    assert decode_text(b"") == ""


@pytest.mark.parametrize(
    ("saved", "string"),
    [
        (b'DATA "\xf8\x85\xa0\xff"', b"\xf8\x85\xa0\xff"),
        ('DATA "°€"'.encode(), "°€".encode()),
        ('DATA "°€"'.encode("utf-16"), "°€".encode()),
    ],
)
def test_the_bytes_of_a_string(tmp_path, saved, string):
    [compiled] = load_source(save(tmp_path, "a.bs2", saved))
    assert compiled.image.rstrip(b"\0") == string


@pytest.mark.parametrize(
    ("name", "directive", "argument", "model"),
    [
        ("a.txt", "", None, "BS2"),
        ("a.BSX", "", None, "BS2sx"),
        ("a.bpe", "", "bs2e", "BS2e"),
        ("a.bpe", "' {$STAMP BS2p}", "BS2e", "BS2p"),
    ],
)
def test_the_model(tmp_path, name, directive, argument, model):
    path = save(tmp_path, name, f"{directive}\nEND".encode())
    assert load_source(path, model=argument)[0].model == model


@pytest.mark.parametrize(
    ("written", "saved"),
    [
        ("Second.BSX", "second.bsx"),
        ("second", "SECOND.bsx"),
        ('"C:\\My Stamps\\second one.bsx"', "second one.bsx"),
        ("Parts\\second.bsx", "parts/second.bsx"),
        ("gone\\second.bsx", "second.bsx"),
    ],
)
def test_a_project_file_is_found(tmp_path, written, saved):
    save(tmp_path, saved, b"RUN 0")
    main = save(tmp_path, "main.bsx", f"' {{$STAMP BS2sx, {written}}}\nRUN 1".encode())
    assert load_source(main)[1].image == compile_source("RUN 0", model="BS2sx").image


def test_a_bad_project_file_has_its_error_in_its_slot(tmp_path):
    save(tmp_path, "broken.bse", b"HIGH")
    save(tmp_path, "other.bse", b"' {$STAMP BS2p}\nEND")
    names = f"gone, broken, other, ., {'a' * 300}"
    main = save(tmp_path, "main.bse", f"' {{$STAMP BS2e, {names}}}\nEND".encode())
    first, gone, broken, other, *rest = load_source(main)
    assert first.model == "BS2e"
    assert "'gone' is missing" in gone.message
    assert (broken.code, broken.filename) == (141, str(tmp_path / "broken.bse"))
    assert "for the BS2p" in other.message
    assert [type(slot) for slot in rest] == [CompileError, CompileError]


def test_a_huge_file_is_refused(tmp_path):
    with pytest.raises(CompileError, match="too long"):
        load_source(save(tmp_path, "a.bs2", b" " * (MAX_SOURCE_BYTES + 1)))
