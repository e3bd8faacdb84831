"""What the File and Edit menus do: opening files, saving projects, exporting and copying."""
