"""Finding paths for extra trains: the request, the drag, the search and its proposal."""
