"""The request's form, the proposal's page, and the table of several requests."""
