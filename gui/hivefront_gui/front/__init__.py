"""The front as a table, and choosing from it."""
