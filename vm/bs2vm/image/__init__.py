"""The token image: its instruction set, its operators, and how to read it."""
