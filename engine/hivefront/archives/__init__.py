"""The rules by which archives stay small and evenly spread. `core/archive.py` is their store."""
