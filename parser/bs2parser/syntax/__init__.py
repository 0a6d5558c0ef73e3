"""Text to syntax trees: directives, tokens, the grammar and its parser."""
