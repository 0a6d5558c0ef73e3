"""From the faults that the passes find to the errors that people read."""
