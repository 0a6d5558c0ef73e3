"""A run that meets the real world: wall time, the keyboard, a pseudo-terminal, files."""
