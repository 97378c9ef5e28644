"""Plans and instances in the forms that people take away."""
