"""Restores the line breaks that a listing has lost."""
