"""`best`: annealed ruin and recreate at each promising fleet size, with routes recombined."""
