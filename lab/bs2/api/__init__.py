"""The classes and functions that `bs2` exports. Each is a thin wrapper, for users only."""
