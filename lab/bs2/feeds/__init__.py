"""The samples that a feed or a sensor supplies: lists, signals and tables."""
