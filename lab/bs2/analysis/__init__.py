"""Ways to learn about a program by running it."""
