"""How stable advice is."""
