"""Watches a run for likely mistakes, and measures its coverage."""
