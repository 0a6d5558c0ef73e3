"""Reads samples from CSV files, logs and workbooks."""
