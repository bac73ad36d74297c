"""What a user's Python code can do that its values cannot see: type(x), x is y, chance, state."""
