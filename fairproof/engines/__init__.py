"""Ways to judge a statement: grid, sample and symbolic."""
