"""What `bs2 web` does, once its arguments are read."""

import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

try:
    from bs2.terminal.reporting import say, tell
    from bs2web.named_files import NamedFiles
    from bs2web.server import USUAL_PORT, open_server
    from bs2web.site import export, site_folder
except ImportError:  # bs2lab 0.1 does not check that the two versions match.
    raise SystemExit("error: install bs2lab and the workbench from the same clone") from None


def export_site(folder: Path) -> None:
    count = export(site_folder(), folder)
    say(f"wrote {count} files to {folder}: put that folder on any static host")


def serve(target: str | None, note: str | None, port: int | None, opens_browser: bool) -> None:
    target = target or note
    named = NamedFiles(target, note) if target else None
    with open_server(site_folder(), named, port) as server, suppress(KeyboardInterrupt):
        say(server.address)
        if port is None and server.port != USUAL_PORT:
            tell(f"Port {USUAL_PORT} is taken. Work that the browser kept is found only there.")
        tell("The workbench is at that address, until you press Ctrl-C.")
        if opens_browser:  # which, in a terminal, may not return
            address = server.address_for_one_visit()
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        server.serve_forever()
