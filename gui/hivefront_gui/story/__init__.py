"""A run's events, grouped into acts and beats, with timing and captions. It never imports Qt."""
