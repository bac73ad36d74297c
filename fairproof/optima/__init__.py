"""Maximum Nash welfare and other optima."""
