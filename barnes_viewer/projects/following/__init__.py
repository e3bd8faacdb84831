"""Following a file or a folder, so that the chart keeps up with the reports that arrive."""
