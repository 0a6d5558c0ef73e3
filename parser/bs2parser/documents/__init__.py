"""Listings from texts, web pages and forum posts, with lost line breaks recovered."""

from bs2parser.documents.document import (
    Document,
    DocumentError,
    Listing,
    parse_document,
    read_document,
)
from bs2parser.documents.language.versions import version_for
from bs2parser.documents.outline import Outline

__all__ = [
    "Document",
    "DocumentError",
    "Listing",
    "Outline",
    "parse_document",
    "read_document",
    "version_for",
]
