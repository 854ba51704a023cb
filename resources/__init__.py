"""Icons, themes, and the default rolling stock and prices."""
