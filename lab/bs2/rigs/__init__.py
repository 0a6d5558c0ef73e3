"""The rig format: what to load, feed and attach, and what to expect."""
