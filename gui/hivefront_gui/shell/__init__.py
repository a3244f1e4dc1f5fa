"""The main window: its menus, and the files that come in and go out."""
