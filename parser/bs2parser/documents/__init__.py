"""Listings from text, Markdown and HTML documents, with lost line breaks recovered."""

from bs2parser.documents.document import (
    Document,
    DocumentError,
    Listing,
    parse_document,
    read_document,
)

__all__ = ["Document", "DocumentError", "Listing", "parse_document", "read_document"]
