"""Finding the features of a field that come from the method and not from the data."""
