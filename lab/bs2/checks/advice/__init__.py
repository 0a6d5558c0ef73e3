"""Advice on wiring and common mistakes, each with its cause and its fix."""
