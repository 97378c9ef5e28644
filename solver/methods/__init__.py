"""The methods, one to a file. `registry` lists them and `solving` runs them."""
