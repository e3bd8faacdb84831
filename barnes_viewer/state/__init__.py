"""What the user has chosen, and the data that has been loaded for it."""
