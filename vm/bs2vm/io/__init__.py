"""Pins, and the instructions that use them."""
