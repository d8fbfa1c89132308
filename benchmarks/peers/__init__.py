"""Other solvers, each given a problem as its own users would give it. They need the `bench` extra.

A peer is made from a `formats.Problem`, which does all the work that queries can share. Queries
name variables and values by position. Every peer has `feasible(choices)`, and besides:

    asp.Clingo, sat.PySat       valid_values(choices)
    table_model.TableModel      cheapest(choices, surcharges)
    modelling.Cpmpy             conflict(choices)

Each is a module of its own, so that measuring one loads no other's library.
"""
