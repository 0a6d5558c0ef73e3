"""Connects a run to the wall clock, the keyboard, pipes and signals."""
