"""Explaining a run: the panel beside the plot, and the guided lessons."""
