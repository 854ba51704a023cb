"""Confidence intervals of a mean."""


def student_95(freedom: int) -> float:
    """Student's t for a 95 % interval. From 3 degrees of freedom, the expansion is within 0.2 %."""
    terms = 1.960, 2.372, 2.822, 2.556, 1.590
    expansion = sum(term / freedom**power for power, term in enumerate(terms))
    return {1: 12.706, 2: 4.303}.get(freedom, expansion)
