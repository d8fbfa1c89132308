"""Phrases that the terminal, the browser and spreadsheets all use."""

from configurator.results import Answer, Check, CostBasis, Drive, Judgement, Reason
from rules.figures import figure, with_unit


def amount(cost: float | None, basis: CostBasis, currency: str | None) -> str:
    """An estimate is never shown with a currency."""
    if cost is None:
        return "no price" if basis == "price_list" else "no estimate"
    if basis == "estimate":
        return f"{figure(cost)} points"
    money = (
        f"{cost:,.0f}"
        if cost == round(cost)
        else f"{cost:,.2f}"
        if cost == round(cost, 2)
        else f"{cost:,}"
    )
    return f"{money} {currency or ''}".strip()


def cost_of(drive: Drive) -> str:
    return amount(drive.cost, drive.cost_basis, drive.currency)


def percent(margin: float | None) -> str:
    return (
        ""
        if margin is None
        else f"{margin * 100:.0f} %"
        if abs(margin) >= 0.01
        else f"{margin * 100:.1f} %"
    )


def tightest(drive: Drive) -> Check | None:
    return min(
        (c for c in drive.checks if c.margin is not None), key=lambda c: c.margin or 0, default=None
    )


def not_checked(drive: Drive) -> list[str]:
    """With one line for all that has the same cause."""
    causes: dict[str, list[str]] = {}
    for line in drive.not_checked:
        subject, _, cause = line.partition(": ")
        causes.setdefault(cause, []).append(subject)
    return [", ".join(subjects) + f": {cause}" * bool(cause) for cause, subjects in causes.items()]


def sourced(reason: Reason) -> str:
    return f"{reason.message} ({reason.source})" if reason.source else reason.message


def changes_of(repair: Drive) -> str:
    return ", ".join(
        f"{change.name} {change.old or 'missing'} → {change.new}" for change in repair.changes
    )


def input_of(answer: Answer, name: str) -> str:
    value = answer.duty[name]
    return value if isinstance(value, str) else with_unit(figure(value), answer.duty_units[name])


def verdict_of(answer: Judgement) -> str:
    code = (
        answer.drive.code if answer.drive and answer.drive.code else " ".join(answer.code.split())
    )
    if answer.verdict == "invalid":
        fault = "does not meet the duty" if answer.orderable else "cannot be ordered"
        if not answer.orderable and any(r.name in answer.choices for r in answer.conflict):
            fault = "does not go with what you chose"
        return f"{code} is invalid: it {fault}."
    if answer.verdict == "unverified":
        return f"{code} is unverified."
    order = "valid" if answer.verdict == "valid" else "valid as a special order"
    return f"{code} is {order}{', and carries the duty' if answer.duty else ''}."
