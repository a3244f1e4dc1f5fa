"""What the user has: runs, options, recipes, sweeps and lessons. It never imports Qt."""
