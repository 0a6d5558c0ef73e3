"""A person who follows only what is printed gets the right answer."""

import json
import re
import shlex

import pytest

import bs2
from command import cli
from documents.note_forms import FORMS

pytestmark = pytest.mark.slow


RIGS = {1: "smooth", 2: "formulas", 3: "overflow", 5: "linear", 6: "wide", 7: "stats", 8: "count"}
RIGS |= {9: "max", 10: "median", 11: "median-filter", 12: "mode", 13: "histogram"}


def offered(done):
    """The words of each command that a message suggests."""
    return [shlex.split(text) for text in re.findall(r"\bbs2 ((?:run|test) .*)", done.err)]


def outcome(*words):
    result = json.loads(cli(*words, "--json").out)
    return result["output"], result["variables"], result["stop"]


def fenced(*listings):
    return "".join(f"Some words.\n\n```\n{listing}\n```\n\n" for listing in listings)


@pytest.mark.parametrize("number", RIGS)
def test_each_listing_of_the_note_runs_rightly_at_the_second_try(note, write, number):
    copy = write("my note's copy.txt", note.read_text())
    done = cli("run", copy, "--listing", number)
    short, spelled_out, *_ = offered(done)
    assert short[1] == f"note/{RIGS[number]}"
    assert "did you mean" not in done.err
    assert outcome(*short) == outcome(*spelled_out)
    assert outcome(*short)[2] in ("end", "feed", "return")


def test_a_missing_name_is_said_to_be_in_its_listing(note):
    assert re.search(r"Listing 8 defines cnty, .*\bm\b", cli("run", note, "--listing", "10").err)


def test_a_wrong_define_is_pointed_out_and_the_users_feed_is_kept(note):
    done = cli("run", note, "--listing=5", "--define=sign VAR Word", "--feed=getX:X=1000,1000,900")
    [command] = offered(done)
    assert cli(*command).out.split()[-2] == str(16000 - 400)  # a quarter of the way down


@pytest.mark.parametrize("command", ["run", "listings", "debug", "check"])
def test_the_note_itself_offers_its_routines(note, command):
    assert len(re.findall(r"bs2 \w+ note/", cli(command, note).err)) == 13


def test_note_alone_tests_the_note(note, write):
    alone, named = cli("test", "--note", note), cli("test", "note", "--note", note)
    assert (alone.code, sorted(alone.out.split("\n"))) == (0, sorted(named.out.split("\n")))
    assert offered(cli("test", note)) == [["test", "note", "--note", str(note)]]


@pytest.mark.parametrize("form", ["pasted", "indented", "pre", "quoted-printable"])
def test_the_notes_rigs_pass_however_it_is_brought(note, write, form):
    name, text = FORMS[form]
    assert cli("test", "note", "--note", write(name, text())).code == 0


def test_rigs_find_their_listings_when_blocks_are_added_or_missing(note, write):
    parts = note.read_text().split("`")
    added = fenced("Y = Y * 3 + X / 4\nX = 0", "X VAR Word\nGOSUB getX\nDEBUG X")
    write("more.txt", added + "`".join(parts[:7] + parts[9:]))
    assert cli("test", "--note", "more.txt").code == 0
    for number, name in RIGS.items():
        write("less.txt", "`".join(parts[: 2 * number - 1] + parts[2 * number + 1 :]))
        done = cli("run", f"note/{name}", "--note", "less.txt")
        assert (done.code, done.out) == (2, "")
        assert "has no listing that" in done.err


def test_two_different_listings_that_fit_are_not_chosen_between(write):
    write("d.md", fenced("a VAR Byte\na = 1", "a VAR Byte\na = 2", "b VAR Bit\nc VAR Bit\nb = 1"))
    done = cli("run", write("r.toml", 'program = "d.md"\nlisting = { declares = ["a"] }'))
    assert "choose among 1, 2 with --listing" in done.err
    done = cli("run", write("r.toml", 'program = "d.md"\nlisting = { declares = ["b"] }'))
    assert "listing 3 is taken, though it also declares c" in done.err


def test_any_documents_listings_are_joined_with_their_entry_point(write):
    shared_part = "size CON 3\ntotal VAR Word\nAdd:\ntotal = total + size\nRETURN"
    write("d.md", fenced(shared_part, "Twice:\nGOSUB Add\nGOSUB Add\nRETURN", "GOSUB Twice\nEND"))
    [command] = offered(cli("run", "d.md", "--listing", "2"))
    assert command[2:] == ["--listing", "1,2", "--call", "Twice"]
    assert outcome(*command)[1] == {"total": 6}
    [command] = offered(cli("run", "d.md", "--listing", "3"))
    assert outcome(*command)[1:] == ({"total": 6}, "end")
    [command] = offered(cli("run", "d.md", "--listing", "1-2", "--steps", "9"))
    assert outcome(*command)[2] == "return"
    [command] = offered(cli("run", "d.md", "--listing", "1-3", "--steps", "99"))
    assert outcome(*command)[1:] == ({"total": 6}, "end")


def test_a_source_in_a_text_file_gets_its_errors_in_full(write):
    done = cli("run", write("p.txt", "x VAR Byte\nx = 1\nDEBUG DEC y"))
    assert (done.code, done.err.splitlines()[1:]) == (1, ["    DEBUG DEC y", " " * 14 + "^"])


def test_all_missing_names_come_at_once_as_a_guess(write):
    done = cli("run", write("d.md", fenced("z = x + y")), "--listing", "1")
    assert "a guess" in done.err
    assert outcome(*offered(done)[0])[1] == {"z": 0, "x": 0, "y": 0}


def test_no_guess_is_offered_that_would_hide_a_slip(write):
    listing = "flag VAR Bit\nn VAR Byte\nn = 1\nminus = n.BIT7\nDEBUG BIN flag"
    done = cli("run", write("d.md", fenced(listing)), "--listing", "1")
    assert (offered(done), "Only you can tell" in done.err) == ([], True)


@pytest.mark.parametrize(
    ("listing", "output"),
    [
        ("x VAR Nib\nIF x = 0 THEN x = 1\nDEBUG DEC x", "1"),
        ('DO\nDEBUG "a"\nLOOP', "aaa"),
    ],
)
def test_a_listing_gets_the_version_that_its_words_need(write, listing, output):
    done = cli("run", write("d.md", fenced(listing)), "--listing", "1", "--steps", "6")
    assert (done.out, "taken as 2.5" in done.err) == (output, True)


def test_a_source_file_is_2_0_unless_it_is_told(write):
    source = write("p.bs2", 'DO\nDEBUG "a"\nLOOP')
    assert cli("run", source, "--steps", "6").out == "a"
    assert cli("run", source, "--steps", "6", "--pbasic", "2.5").out == "aaa"
    assert bs2.load(source, pbasic="2.5").image != bs2.load(source).image
    assert cli("run", source, "--pbasic", "3").code == 2
    [command] = offered(cli("run", write("q.bs2", 'IF 1 = 1 THEN DEBUG "b"')))
    assert cli(*command).out == "b"


def test_a_listing_for_another_model_is_offered_that_model(write):
    done = cli("run", write("d.md", fenced("PUT 1, 5\nGET 1, B0\nDEBUG DEC B0")), "--listing", "1")
    assert cli(*offered(done)[0]).out == "5"


def test_a_bare_feed_is_for_the_only_one(write):
    labelled = cli("run", "wide", "--feed", "ReadSensor:sample=step(0, 800, at=1, count=3)")
    assert cli("run", "wide", "--feed", "step(0, 800, at=1, count=3)") == labelled
    write("d.csv", "time,level\n1,0\n2,800\n3,800\n")
    assert cli("run", "wide", "--feed", "d.csv:level") == labelled
    assert "no feed to replace" in cli("run", write("p.bs2", "END"), "--feed", "1,2").err


def test_a_program_that_reset_switches_on_is_told_how_to_start(write):
    source = 'READ 0, B0\nWRITE 0, ~B0\nIF B0 = 0 THEN off\nDEBUG "on"\noff:\nEND'
    [words] = offered(cli("run", write("switch.bs2", source)))
    assert [cli(*words).out.strip() for _ in range(2)] == ["", "on"]
    assert "run it again" in cli(*words).err
    assert offered(cli("run", write("store.bs2", "WRITE 0, 1"))) == []


def test_a_rig_extends_another_by_name_or_path(write):
    write("sub/wide.toml", 'extends = "wide"\nfeed = [0, 800]\nexpect.lines = ["800\\t100"]')
    write("top.toml", 'extends = "sub/wide.toml"\n[[case]]\nfeed = "8,8"\nexpect.lines = ["8\\t8"]')
    write("other-tool.toml", 'extends = "base.toml"')
    assert cli("test").out.splitlines()[-1] == "2 passed, 0 failed"


@pytest.mark.parametrize(
    ("rig", "message"),
    [
        ('extends = "r.toml"', "r.toml:1: extends: r.toml leads back to itself"),
        ('extends = "smoth"', "did you mean smooth?"),
        ("extends = 3", "expected text"),
        ('program = "d.md"\nlisting = "3-1"', "write 1-3"),
        ('program = "d.md"\nlisting = [{}]', "describes no listing"),
    ],
)
def test_a_bad_rig_is_named(write, rig, message):
    done = cli("run", write("r.toml", rig))
    assert (done.code, message in done.err) == (2, True)
