"""Run, step and test BASIC Stamp 2 programs with no hardware. See docs/python.md."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bs2.api.exports import *  # noqa: F403
else:
    # The names load on first use, so that the command and the pytest plugin start quickly.
    def __getattr__(name: str) -> object:
        if name == "__all__" or not name.startswith("_"):
            exports = vars(import_module("bs2.api.exports"))
            public = {key: value for key, value in exports.items() if key[0].isalpha()}
            globals().update(public, __all__=sorted(public))
        if name not in globals():
            raise AttributeError(f"module 'bs2' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return __getattr__("__all__")
