"""Printing, pictures and offers."""
