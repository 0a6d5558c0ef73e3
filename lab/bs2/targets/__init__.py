"""Turns a path or a name into a program, and suggests a fix when that fails."""
