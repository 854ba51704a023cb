"""The Python API of trainpath."""
