"""The Boe-Bot and its arena."""
