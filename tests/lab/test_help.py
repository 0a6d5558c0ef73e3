import pytest

from bs2.cli import commands
from command import cli


def test_the_flags_of_run_stand_under_headings():
    sections = cli("run", "--help").out.split("\n\n")
    headings = {flag: it.split(":")[0] for it in sections for flag in it.split() if "--" in flag}
    assert [headings[flag] for flag in ("--feed", "--part", "--time")] == [
        "Input",
        "Circuit",
        "Limits",
    ]


@pytest.mark.parametrize("name", commands.list_commands(None))
def test_each_summary_is_whole(name):
    sentence = commands.get_command(None, name).help.split(".")[0]
    assert " ".join(sentence.split()) in " ".join(cli("--help").out.split())


def test_download_offers_no_stand_ins():
    assert not {"--feed", "--stub"} & {*cli("download", "--help").out.split()}
