"""Turns decoded instructions into Python functions: their one meaning."""
