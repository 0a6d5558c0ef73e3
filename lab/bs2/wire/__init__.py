"""Guesses the circuit that a program was written for."""
