"""The run on show: its thread, its frames, and what is kept beside it."""
