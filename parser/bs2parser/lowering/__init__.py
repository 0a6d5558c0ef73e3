"""Syntax trees to the image: conditional compilation, symbols, instructions and bits."""
