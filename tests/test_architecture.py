"""Imports go one way: from web to lab to parser to vm, and down the folders of each."""

import ast
import graphlib
import inspect
import subprocess
import sys
from collections import Counter
from functools import cache

import pytest

import bs2
from outside import ROOT

FORBIDDEN = {
    "vm": ("bs2", "bs2parser", "os", "sys", "pathlib", "io", "time"),
    "parser": ("bs2", "bs2vm"),
    **{
        f"lab/bs2/{folder}": ("bs2.terminal", "bs2.cli", "rich", "prompt_toolkit", "click")
        for folder in ("board", "debugger", "repl")
    },
}
ALLOWED = {
    "parser": (
        "bs2vm.image.instructions",
        "bs2vm.image.operators",
        "bs2vm.models",
        "bs2vm.errors",
        "bs2vm.image.decoder",
        "bs2vm.image.entries",
        "bs2vm.clock",
    )
}

# The files and folders of each package. Each may import only those that stand before it.
ORDER = {
    "bs2vm": """errors image clock models processor activity pins memory eeprom samples io stall
        witness translator native machine snapshot batch parts""",
    "bs2parser": """message errors words compiled syntax lowering diagnostics compiler files
        reference documents decompiler""",
    "bs2parser.documents": "language recover find outline document",
    "bs2": """system text errors literals waiting files workers board render checks feeds wire rigs
        targets testing sweeps proofs realtime download debugger repl api terminal editor cli
        pytest_plugin __main__""",
}
MOST_FILES = 20  # in a folder of lab or parser


def nodes(folder):
    for path in (ROOT / folder).rglob("*.py"):
        yield from ast.walk(ast.parse(path.read_text("utf-8")))


def imports(folder):
    for node in nodes(folder):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module


@pytest.mark.parametrize("folder", FORBIDDEN)
def test_imports(folder):
    banned = tuple(f"{name}." for name in FORBIDDEN[folder])
    found = {name for name in imports(folder) if f"{name}.".startswith(banned)}
    assert found == set(ALLOWED.get(folder, ()))


@cache
def import_graph():
    """What each module imports of the project: at its top, in a function, or only for types."""
    paths = {
        ".".join(path.relative_to(ROOT / top).with_suffix("").parts).removesuffix(".__init__"): path
        for top in ("vm", "parser", "lab")
        for path in (ROOT / top).rglob("*.py")
    }
    graph = {module: set() for module in paths}
    for module, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                graph[module] |= {alias.name for alias in node.names} & paths.keys()
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, f"{module} has a relative import"
                for inner in (f"{node.module}.{alias.name}" for alias in node.names):
                    graph[module] |= {inner if inner in paths else node.module} & paths.keys()
    return graph


def test_no_imports_form_a_loop():
    graph = import_graph()
    assert len([*graphlib.TopologicalSorter(graph).static_order()]) == len(graph)


@pytest.mark.parametrize("package", ORDER)
def test_imports_follow_the_order_of_the_folders(package):
    graph, order, prefix = import_graph(), ORDER[package].split(), f"{package}."
    inside = {it: it.removeprefix(prefix).split(".")[0] for it in graph if it.startswith(prefix)}
    assert set(inside.values()) == set(order)
    rank = {module: order.index(name) for module, name in inside.items()}
    assert [(a, b) for a in rank for b in graph[a] if rank.get(b, 0) > rank[a]] == []


@pytest.mark.parametrize("top", ["lab", "parser"])
def test_no_folder_is_crowded(top):
    sizes = Counter(path.parent for path in (ROOT / top).rglob("*.py"))
    assert [folder for folder, size in sizes.items() if size > MOST_FILES] == []


def test_no_two_classes_share_a_name():
    folders = ("vm", "parser", "lab", "web/bs2web")
    names = Counter(n.name for it in folders for n in nodes(it) if isinstance(n, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_parts_know_the_chip_only_by_their_interface():
    graph = import_graph()
    parts = [m for m in graph if m.startswith("bs2vm.parts.") and m != "bs2vm.parts.part"]
    used = {name for module in parts for name in graph[module]}
    assert {name for name in used if not name.startswith("bs2vm.parts.")} <= {"bs2vm.samples"}


def test_type_checkers_see_every_export():
    tree = ast.parse((ROOT / "lab/bs2/api/exports.py").read_text("utf-8"))
    assert {n.asname for n in ast.walk(tree) if isinstance(n, ast.alias)} == {*bs2.__all__}


@pytest.mark.parametrize("name", bs2.__all__)
def test_every_public_name_has_a_docstring(name):
    public = getattr(bs2, name)
    members = vars(public).items() if inspect.isclass(public) else ()
    methods = {
        key: getattr(public, key)
        for key, each in members
        if key[0] != "_" and (inspect.isfunction(each) or isinstance(each, property))
    }
    assert public.__doc__
    assert [key for key, each in methods.items() if not inspect.getdoc(each)] == []


def test_the_machine_prints_nothing_and_opens_no_files():
    assert not {node.id for node in nodes("vm") if isinstance(node, ast.Name)} & {"print", "open"}


def test_running_a_file_loads_no_heavy_library(tmp_path):
    (tmp_path / "p.bs2").write_text("END")
    command = [sys.executable, "-X", "importtime", "-m", "bs2", "run", str(tmp_path / "p.bs2")]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.split("|")[-1].strip() for line in report.splitlines()}
    assert not loaded & {"rich", "prompt_toolkit", "plotext", "matplotlib", "vcd", "tomlkit"}
    assert not loaded & {"wasmtime", "numpy", "bs2vm.native.program"}
