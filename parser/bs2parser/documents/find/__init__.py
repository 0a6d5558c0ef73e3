"""Locates the listings in a text, a web page or a forum post."""
