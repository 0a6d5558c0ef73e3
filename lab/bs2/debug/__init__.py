"""The debugger: its engine, which knows no terminal, and the REPL's growing program."""
