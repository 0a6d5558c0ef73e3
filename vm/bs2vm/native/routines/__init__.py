"""Routines that are lowered to WebAssembly. Python never imports or runs them.

They keep to the subset that `lowering.py` takes, in which every value is an integer. A function
named `a__b` stands in for the method `a.b` in a trace. Imports only serve the type checker: the
lowering finds each name among its routines, its constants and its memory layout.
"""
