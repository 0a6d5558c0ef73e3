"""Compares a routine with a reference over ranges of inputs."""
