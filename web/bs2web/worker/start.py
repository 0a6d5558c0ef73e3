"""The first Python that the page's worker runs. It is built into worker.js as text."""

import gc
import os
import sys
from collections.abc import Callable


def start() -> Callable[[str, str], str]:
    gc.disable()  # Importing makes many objects and no garbage.
    # Python imports from the bundle and its own library, and never from a project's folder.
    sys.path[:] = ["/bundle", "/bundle/libraries.zip", *filter(os.path.isabs, sys.path)]
    os.environ["XDG_CACHE_HOME"] = "/bundle/cache"
    from pathlib import Path

    from bs2web.worker.bridge import Bridge

    gc.freeze()
    gc.set_threshold(50_000)
    gc.enable()
    return Bridge(Path("/work")).handle
