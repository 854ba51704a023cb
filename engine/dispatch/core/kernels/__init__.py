"""The compiled part of the dispatcher. It works on the records of `records` alone."""
