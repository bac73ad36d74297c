"""What a page shows, as plain data for the templates."""
