"""One reader for each kind of file. Each gives a StopTable, and interprets no cell."""
