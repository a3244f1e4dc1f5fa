"""The run on show: its thread and its frames."""
