"""From a table of stops, whatever file it came from, to an Instance."""
