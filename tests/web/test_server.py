"""The server and the command, on a site of two small files."""

import json
import subprocess
from http.client import HTTPConnection

import pytest

from bs2.cli import web
from bs2.errors import InputError
from bs2web import command
from bs2web.named_files import NamedFiles
from bs2web.server import open_server
from command import cli
from outside import ROOT
from web.visiting import serving


@pytest.fixture
def small_site(tmp_path, monkeypatch):
    (site := tmp_path / "site").mkdir()
    (site / "index.html").write_bytes((ROOT / "web/src/index.html").read_bytes())
    (site / "page.js").write_text("// the page")
    monkeypatch.setattr(command, "site_folder", lambda: site)
    return site


def ask(server, path=None, body=None, **headers):
    path = path or f"/files?key={server.key}"
    connection = HTTPConnection("127.0.0.1", server.port, timeout=60)
    if body is not None:
        headers = {"Origin": server.origin} | headers
    headers = {key.replace("_", "-"): value for key, value in headers.items() if value}
    text = json.dumps(body) if isinstance(body, dict) else body
    connection.request("GET" if body is None else "PUT", path, text, headers)
    response = connection.getresponse()
    return response.status, response.read()


def files(server):
    return {each["name"]: each for each in json.loads(ask(server)[1])["files"]}


def saved(file, text):
    return {"name": file["name"], "text": text, "revision": file["revision"]}


def test_it_serves_only_the_site_and_the_files_named(small_site, write):
    write("secret.bs2", "END")
    write("lib/second.bsx", "' {$STAMP BS2sx}\nEND")
    write("lib/p.bsx", "' {$STAMP BS2sx, second.bsx}\nx VAR Word\nGOSUB a")
    write("rigs/data.csv", "1\n")
    rig = write("rigs/p.toml", 'program = "../lib/p.bsx"\nfeed."a:x" = "data.csv"\narena = "room"')
    with serving(small_site, NamedFiles(rig)) as server:
        assert server.server_address[0] == "127.0.0.1"
        named = files(server)
        assert {*named} == {"rigs/p.toml", "lib/p.bsx", "lib/second.bsx", "rigs/data.csv"}
        assert ask(server, "/page.js") == (200, b"// the page")
        for path in ("/secret.bs2", "/../secret.bs2", "/%2e%2e/secret.bs2", "/rigs/p.toml"):
            assert ask(server, path)[0] == 404
        assert ask(server, body=saved(named["rigs/p.toml"], 'program = "../secret.bs2"'))[0] == 200
        assert files(server).keys() == named.keys()
        assert ask(server, body={"name": "secret.bs2", "text": "", "revision": "1"})[0] == 404


def test_the_files_need_the_key_and_a_ticket_gives_it_once(small_site, write):
    with serving(small_site, NamedFiles(write("p.bs2", "END"))) as server:
        change = saved(files(server)["p.bs2"], "STOP")
        for path in ("/files", "/files?key=", "/files?key=%C3%A9", "/revisions"):
            status, said = ask(server, path)
            assert status == ask(server, path, change)[0] == 403
            assert server.key.encode() not in said + ask(server, "/", Host="elsewhere.test")[1]
        ticket = server.address_for_one_visit().removeprefix(server.origin)
        assert server.key not in ticket
        assert [ask(server, ticket)[0] for _ in range(2)] == [303, 200]


def test_a_new_file_goes_beside_the_others_and_never_over_one(small_site, write, tmp_path):
    write("class/p.toml", "# someone else's")
    with serving(small_site, NamedFiles(write("class/p.bs2", "END"))) as server:
        new = {"text": 'program = "p.bs2"', "revision": ""}
        assert json.loads(ask(server, body={"name": "p.toml", **new})[1])["name"] == "p-2.toml"
        for name in ("../q.toml", f"{tmp_path}/q.toml", "sub/q.toml", "q.py", ".q.toml", ""):
            assert ask(server, body={"name": name, **new})[0] == 422
    assert sorted(it.name for it in tmp_path.rglob("[pq.]*.*") if it.parent.name != "site") == [
        *("p-2.toml", "p.bs2", "p.toml")
    ]
    assert (tmp_path / "class/p.toml").read_text() == "# someone else's"
    assert NamedFiles("class/p.bs2").read()["target"] == "p-2.toml"


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "elsewhere.test"},
        {"Host": "127.0.0.1.elsewhere.test"},
        {"Origin": "http://elsewhere.test"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec_Fetch_Site": "cross-site"},
        {"Sec_Fetch_Site": "same-site", "Sec_Fetch_Dest": "document"},
    ],
)
def test_other_hosts_and_origins_are_refused(small_site, write, tmp_path, headers):
    with serving(small_site, NamedFiles(write("p.bs2", "END"))) as server:
        change = saved(files(server)["p.bs2"], "STOP")
        assert ask(server, **headers)[0] == ask(server, body=change, **headers)[0] == 403
    assert (tmp_path / "p.bs2").read_text() == "END"


@pytest.mark.parametrize("body", ["", "[]", "{", '{"name": 1, "text": 2, "revision": 3}'])
def test_a_bad_save_is_refused(small_site, write, body):
    with serving(small_site, NamedFiles(write("p.bs2", "END"))) as server:
        assert ask(server, body=body)[0] == 400


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_save_keeps_the_encoding_and_the_line_ends(small_site, write, tmp_path, encoding, end):
    write("p.bs2", f"' 5°{end}END{end}".encode(encoding))
    with serving(small_site, NamedFiles("p.bs2")) as server:
        file = files(server)["p.bs2"]
        assert file["text"] == "' 5°\nEND\n"
        assert ask(server, body=saved(file, "' 6°\nHIGH 1\nEND\n"))[0] == 200
    assert (tmp_path / "p.bs2").read_bytes() == f"' 6°{end}HIGH 1{end}END{end}".encode(encoding)


def test_a_change_made_meanwhile_is_never_overwritten(small_site, write, tmp_path):
    with serving(small_site, NamedFiles(write("p.bs2", "HIGH 1"))) as server:
        change = saved(files(server)["p.bs2"], "STOP")
        write("p.bs2", "HIGH 2")
        assert ask(server, body=change)[0] == 409
        assert (tmp_path / "p.bs2").read_text() == "HIGH 2"
        (tmp_path / "p.bs2").unlink()
        assert ask(server, body=change)[0] == 409
        assert not (tmp_path / "p.bs2").exists()


def test_a_tab_from_another_folders_file_cannot_save_to_its_twin(small_site, write):
    with serving(small_site, NamedFiles(write("a/p.bs2", "END"))) as server:
        change = saved(files(server)["p.bs2"], "STOP")
    with serving(small_site, NamedFiles(write("b/p.bs2", "END"))) as server:
        assert ask(server, body=change)[0] == 409


def test_a_shipped_program_is_an_example_and_a_broken_rig_still_opens(small_site, write):
    assert NamedFiles("smooth").read()["files"] == []
    write("p.bs2", "END")
    rig = write("p.toml", 'program = "p.bs2"\npart = [')
    assert [each["name"] for each in NamedFiles(rig).read()["files"]] == ["p.toml", "p.bs2"]


def test_bad_arguments_are_explained(small_site, write):
    assert "there is no file p.bs2" in failure("p.bs2")
    assert "takes no TARGET" in failure("smooth", "--export", "out")
    with serving(small_site) as server, pytest.raises(InputError, match="cannot listen on port"):
        open_server(small_site, None, server.port)


def failure(*words):
    done = cli("web", *words)
    assert done.code == 2
    return done.err


def test_an_export_replaces_only_an_export(small_site, write, tmp_path):
    assert cli("web", "--export", "out").code == 0
    (small_site / "page.js").write_text("// newer")
    assert cli("web", "--export", "out").code == 0
    assert (tmp_path / "out/page.js").read_text() == "// newer"
    write("mine/index.html", "my own page")
    assert "not from an export" in failure("--export", "mine")
    assert [path.name for path in (tmp_path / "mine").iterdir()] == ["index.html"]


def test_without_the_distribution_it_says_how_to_get_it(tmp_path, monkeypatch):
    monkeypatch.setattr(web, "__file__", str(tmp_path / "lib/site-packages/bs2/cli/web.py"))
    monkeypatch.setattr(web, "find_spec", lambda name: None)
    assert "pip install ./web" in failure()


def test_nothing_built_or_fetched_is_committed():
    listed = subprocess.run(["git", "ls-files", "web"], cwd=ROOT, capture_output=True, text=True)
    assert not [name for name in listed.stdout.split() if "node_modules" in name or "dist/" in name]
    assert '"resolved"' not in (ROOT / "web/package-lock.json").read_text()
