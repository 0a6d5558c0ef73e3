"""What each word of PBASIC means. The TOML files here are the one source for every front end."""
