"""Finding trains and corridors."""
