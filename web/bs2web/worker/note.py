"""What the Note tab chooses from: a document's routines and listings, and a table's columns."""

from contextlib import suppress
from pathlib import Path

from bs2.board.listings import open_document
from bs2.errors import ColumnNeeded, InputError
from bs2.feeds.sources import SourceSpec
from bs2.targets.fitting_rigs import fitting_rigs
from bs2.text import ranges


def routines_in(document: Path) -> dict[str, object]:
    routines = []
    for name, rig, listings in fitting_rigs(document):
        feed, source = next(iter(rig.setup.feed.items()), (None, None))
        routines.append(
            {
                "name": name,
                "about": rig.about,
                "listings": ranges(sorted(listings)),
                "feed": feed,
                "source": source.value if source else None,
                "set": {key: ",".join(map(str, it)) for key, it in rig.setup.set.items()},
            }
        )
    return {"routines": routines, "listings": len(open_document(document))}


def listing_of(document: Path, number: int) -> str:
    return open_document(document).listing(number).text


def columns_of(table: Path) -> list[str]:
    """None, if there is no choice to make. The trial reports any other fault of the table."""
    with suppress(InputError):
        try:
            SourceSpec(str(table), Path()).open(whole=False, warn=lambda _: None)
        except ColumnNeeded as error:
            return error.choices
    return []
