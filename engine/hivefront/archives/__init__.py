"""The rules by which archives stay small and evenly spread."""
