"""Every kind of part, found by looking through this folder."""

import pkgutil
from functools import cache
from importlib import import_module

from bs2vm.parts.declaration import declaration_of
from bs2vm.parts.part import Part


@cache
def kinds() -> dict[str, type[Part]]:
    found = {}
    for module in pkgutil.walk_packages(import_module(__package__).__path__, f"{__package__}."):
        for each in vars(import_module(module.name)).values():
            if isinstance(each, type) and issubclass(each, Part) and "DECLARATION" in vars(each):
                found[declaration_of(each).kind] = each
    return dict(sorted(found.items()))
