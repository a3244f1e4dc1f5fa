"""Slides: the pictures and questions that a lesson's stop can name."""
