"""Warns of overflow, truncation, bad indexes and other faults that the chip does not report."""
