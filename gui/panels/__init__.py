"""The panels beside the diagram, and the dialogs."""
