"""Run, step and test BASIC Stamp 2 programs with no hardware."""
