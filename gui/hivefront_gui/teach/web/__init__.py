"""Lessons and runs as web pages, with pictures from the window's own painter."""
