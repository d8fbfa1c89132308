"""Errors that are not the user's."""


class InternalError(RuntimeError):
    """The solver and the plain evaluator disagree, or the solver refused a model."""


class OutOfTime(Exception):
    """The time limit passed, or the search was stopped, before there was an answer."""
