"""A lower bound on the cost of any plan, raised until it meets the best plan or time runs out."""
