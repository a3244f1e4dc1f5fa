"""What the user has: runs, options, recipes, tuning and lessons. It never imports Qt."""
