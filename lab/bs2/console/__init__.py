"""The terminal side of `bs2 debug` and `bs2 repl`."""
