"""Steps a board forwards and back. It knows no terminal, and its state is plain data."""
