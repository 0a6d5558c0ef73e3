"""Runs the cases of rigs, and compares the results with their expectations."""
