"""The dialogs: import options, export, questions and help."""
