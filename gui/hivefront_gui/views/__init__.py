"""The window's four views, and the parts that only they use."""
