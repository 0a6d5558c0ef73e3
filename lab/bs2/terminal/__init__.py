"""The front ends that draw on a terminal."""
