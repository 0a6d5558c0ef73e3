"""The REPL's program, which grows and changes while the board stays live."""
