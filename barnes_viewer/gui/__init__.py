"""The window: its widgets, and the document and background workers behind them."""
