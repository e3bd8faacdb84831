"""Working out what the columns of a table mean."""
