"""What planning draws over the diagram."""
