"""Puts a program on a real Stamp, and listens to it."""
