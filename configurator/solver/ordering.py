"""The order in which the index eliminates variables."""

from collections.abc import Collection, Iterable, Sequence


def elimination_order(
    sizes: Sequence[int], scopes: Iterable[Sequence[int]], last: Collection[int]
) -> list[int]:
    """Next is always the variable whose neighbours lack the fewest links among themselves."""
    neighbours: list[set[int]] = [set() for _ in sizes]
    for scope in scopes:
        for variable in scope:
            neighbours[variable].update(scope)

    def cost(variable: int) -> tuple[bool, int, int, int]:
        around = neighbours[variable]
        fill = sum(len(around - neighbours[other]) for other in around)
        return variable in last, fill, len(around), variable

    costs = {variable: cost(variable) for variable in range(len(sizes))}
    order = []
    while costs:
        variable = min(costs.values())[-1]
        order.append(variable)
        del costs[variable]
        around = neighbours[variable] - {variable}
        for other in around:
            neighbours[other] |= around
            neighbours[other].discard(variable)
        for other in around:
            costs[other] = cost(other)
    return order
