"""The compiled part of the search. It works on the records of `records` alone."""
