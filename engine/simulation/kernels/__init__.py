"""The compiled field."""
