"""Running independent tasks side by side."""
