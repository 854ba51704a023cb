"""The main window, its menus and docks, and the interface that a feature plugs into."""
