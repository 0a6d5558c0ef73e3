"""The language server and the debug adapter, for any editor."""
