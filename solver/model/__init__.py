"""The rules of the problem in plain Python: the one truth for schedules and costs."""
