"""What users supply, from text: times, signals, tables and parts."""
