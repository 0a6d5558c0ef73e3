"""Turns an image back into PBASIC, and checks that by compiling it again."""
