"""A problem as a CP-SAT model: one Boolean for each value, and one for each box of a relation.

The model is written in protobuf's text format, which OR-Tools reads several times faster than
it takes the same clauses call by call.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from configurator.solver.problem import Bound, Constraint, Problem, Solution, Sum
from configurator.solver.relations import Domains

# CP-SAT has given wrong optima with coefficients near 10^10, and none near 10^6.
BASE = 2**20

Linear = list[tuple[int, int]]


class Model:
    """A literal is a variable's number, and `~literal` its negation."""

    def __init__(self, domains: Domains) -> None:
        self.text: list[str] = []
        self._count = 0
        self.masks = [
            int.from_bytes(np.packbits(domain, bitorder="little").tobytes(), "little")
            for domain in domains
        ]
        self.literals: list[dict[int, int]] = []
        self._sides: dict[tuple[int, int], int] = {}
        for mask in self.masks:
            literals = {value: self.boolean() for value in _bits(mask)}
            self.literals.append(literals)
            self._exactly_one(list(literals.values()))

    @classmethod
    def of(cls, problem: Problem) -> "Model":
        model = cls(problem.domains)
        for constraint in problem.constraints:
            model.post(constraint)
        for bound in problem.bounds:
            model.limit(bound)
        return model

    def boolean(self) -> int:
        return self.integer(1)

    def integer(self, most: int) -> int:
        self.text.append(f"variables{{domain:[0,{most}]}}")
        self._count += 1
        return self._count - 1

    def clause(self, literals: list[int]) -> None:
        self.text.append(f"constraints{{bool_or{{literals:{literals}}}}}")

    def at_most(self, linear: Linear, limit: int, at_least: int = -(2**60)) -> None:
        domain = f"domain:[{at_least},{limit}]"
        self.text.append(f"constraints{{linear{{{linear_text(linear)} {domain}}}}}")

    def post(self, constraint: Constraint, switch: int | None = None) -> None:
        """With a `switch`, the constraint holds only where that literal is true."""
        unless = [] if switch is None else [~switch]
        scope = constraint.relation.scope
        masks = [self.masks[variable] for variable in scope]
        boxes = [
            sides
            for box in constraint.boxes
            if all(sides := [side & mask for side, mask in zip(box, masks, strict=True)])
        ]
        if constraint.excluded_from is not None:
            for sides in boxes:
                columns = zip(scope, sides, masks, strict=True)
                outside = [~self._among(v, side) for v, side, mask in columns if side != mask]
                self.clause(unless + outside)
        elif masks not in boxes:
            self._post_boxes(scope, masks, boxes, unless)

    def _post_boxes(
        self, scope: Sequence[int], masks: Sequence[int], boxes: list[list[int]], unless: list[int]
    ) -> None:
        chosen = [self.boolean() for _ in boxes]
        self.clause(unless + chosen)
        for column, (variable, mask) in enumerate(zip(scope, masks, strict=True)):
            by_side: dict[int, list[int]] = {}
            for box, sides in zip(chosen, boxes, strict=True):
                by_side.setdefault(sides[column], []).append(box)
            if list(by_side) == [mask]:
                continue
            # A box needs one of its values, and a value one of its boxes: that propagates fully.
            for side, members in by_side.items():
                if side != mask:
                    among = self._among(variable, side)
                    for box in members:
                        self.clause([~box, among])
            for values, members in _supports(mask, by_side).items():
                if len(members) < len(boxes):
                    self.clause([*unless, ~self._among(variable, values), *members])

    def limit(self, bound: Bound) -> None:
        linear, offset, scale = self.reduced(bound.terms)
        limit = (bound.limit - offset) // scale
        if limit < 0:
            self.clause([])
        elif limit < sum(weight for _, weight in linear):
            for place, column in enumerate(self._columns(linear, limit)):
                self.at_most(column, limit // BASE**place % BASE)

    def digits(self, linear: Linear) -> list[int]:
        """Variables for a sum's digits, highest first."""
        digits = []
        for column in self._columns(linear, sum(weight for _, weight in linear)):
            digits.append(self.integer(BASE - 1))
            self.at_most([*column, (digits[-1], -1)], 0, at_least=0)
        return digits[::-1]

    def _columns(self, linear: Linear, most: int) -> list[Linear]:
        """A sum digit by digit, with carries: exact at any size, and no weight is large."""
        largest = max(most, *(weight for _, weight in linear))
        places = -(-largest.bit_length() // (BASE.bit_length() - 1))
        columns = [[(v, weight // BASE**n % BASE) for v, weight in linear] for n in range(places)]
        for lower, higher in pairwise(columns):
            carry = self.integer(len(linear) + 1)
            lower.append((carry, -BASE))
            higher.append((carry, 1))
        return columns

    def reduced(self, terms: Sum) -> tuple[Linear, int, int]:
        """The sum as offset + scale × a sum of literals with the smallest positive weights."""
        linear: Linear = []
        offset = 0
        for variable, weights in terms:
            literals = self.literals[variable]
            base = min((weights[value] for value in literals), default=0)
            offset += base
            linear += [(lit, weights[v] - base) for v, lit in literals.items() if weights[v] > base]
        scale = math.gcd(*(weight for _, weight in linear)) or 1
        return [(literal, weight // scale) for literal, weight in linear], offset, scale

    def decode(self, values: Sequence[int]) -> Solution:
        return tuple(
            next(value for value, literal in literals.items() if values[literal])
            for literals in self.literals
        )

    def _among(self, variable: int, values: int) -> int:
        """A literal that is true just if the variable has one of these, not all, of its values."""
        key = variable, values
        if key not in self._sides:
            others = self.masks[variable] & ~values
            if (others.bit_count(), others) < (values.bit_count(), values):
                self._sides[key] = ~self._among(variable, others)
            elif values.bit_count() == 1:
                self._sides[key] = self.literals[variable][values.bit_length() - 1]
            else:
                self._sides[key] = self.boolean()
                literals = [self.literals[variable][value] for value in _bits(values)]
                self._exactly_one([*literals, ~self._sides[key]])
        return self._sides[key]

    def _exactly_one(self, literals: list[int]) -> None:
        self.text.append(f"constraints{{exactly_one{{literals:{literals}}}}}")


def linear_text(linear: Iterable[tuple[int, int]]) -> str:
    pairs = [(variable, weight) for variable, weight in linear if weight]
    return f"vars:{[variable for variable, _ in pairs]} coeffs:{[weight for _, weight in pairs]}"


def _supports(mask: int, by_side: dict[int, list[int]]) -> dict[int, list[int]]:
    """The values, in sets that lie in the same boxes, and those boxes."""
    # Splitting takes time quadratic in the sides; many small ones are quicker value by value.
    if sum(map(int.bit_count, by_side)) <= len(by_side) ** 2:
        by_value: dict[int, list[int]] = {value: [] for value in _bits(mask)}
        for side, members in by_side.items():
            for value in _bits(side):
                by_value[value] += members
        return {1 << value: members for value, members in by_value.items()}
    supports: dict[int, list[int]] = {mask: []}
    for side, members in by_side.items():
        supports = {
            part: found
            for values, before in supports.items()
            for part, found in ((values & side, before + members), (values & ~side, before))
            if part
        }
    return supports


def _bits(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
