"""Image to behaviour: the chip, its clock and pins, and the parts wired to it."""
