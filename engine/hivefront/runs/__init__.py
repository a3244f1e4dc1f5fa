"""Runs: stepping, rewinding, editing, and the read-only views that they hand out."""
