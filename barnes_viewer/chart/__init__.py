"""From settings to everything that a chart shows, as arrays. Nothing here knows Qt."""
