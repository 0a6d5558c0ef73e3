"""Tells whether text reads as PBASIC, using the compiler's lexer and grammar."""
