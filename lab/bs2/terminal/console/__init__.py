"""The command prompt of `bs2 debug` and `bs2 repl`."""
