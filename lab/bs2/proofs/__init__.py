"""Proves a claim about a routine for every input, with an SMT solver. See docs/proving.md."""
