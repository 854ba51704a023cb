"""The compiled annealing that shifts trains for shorter transfer waits."""
