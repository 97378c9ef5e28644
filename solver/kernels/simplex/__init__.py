"""A simplex method for the small, dense and degenerate LPs of the proof."""
