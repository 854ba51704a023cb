"""Parts that several features build their panels from. They know nothing of the diagram."""
