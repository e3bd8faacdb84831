"""What stands behind the widgets: the document, undo, and the background workers."""
