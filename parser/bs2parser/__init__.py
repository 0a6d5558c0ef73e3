"""Text to image: reading files and documents, and compiling PBASIC."""
