"""Measurements of the configurator, and of other solvers on the same work."""
