"""Turns programs and runs into text and pictures."""
