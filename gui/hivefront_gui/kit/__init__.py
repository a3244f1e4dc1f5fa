"""What every view is built from: the theme, small widgets and background work."""
