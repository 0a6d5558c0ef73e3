"""Parts to wire to the chip. The core knows them only through `Part`."""
