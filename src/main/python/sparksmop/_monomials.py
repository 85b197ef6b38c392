"""The numbering of polynomial columns: 1, a, b, a², ab, b², …"""

from bisect import bisect_right
from math import comb


def term_count(width: int, degree: int) -> int:
    """How many terms there are to choose from. The degree 0 expands nothing."""
    return comb(width + degree, degree) if degree else width


def factors(index: int, width: int, degree: int) -> list[int]:
    """The input columns whose product is a term."""
    return monomial(index, width) if degree else [index]


def monomial(index: int, width: int) -> list[int]:
    """The variables of a monomial, ascending, each as often as its power."""
    order = 0
    while index >= (of_order := _count(width, order)):
        index -= of_order
        order += 1
    variables = [0]
    for left in range(order, 0, -1):
        # Those that start below v are all that remain, less those in the variables from v on.
        target = index - _count(width - variables[-1], left)
        first = bisect_right(range(width), target, key=lambda v: -_count(width - v, left)) - 1
        index = target + _count(width - first, left)
        variables.append(first)
    return variables[1:]


def _count(variables: int, degree: int) -> int:
    """How many monomials in so many variables have exactly this degree."""
    return comb(variables + degree - 1, degree)
