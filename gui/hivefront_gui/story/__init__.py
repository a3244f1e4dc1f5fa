"""A run's events as a story: beats, their timing and their captions. It never imports Qt."""
