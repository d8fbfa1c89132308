"""The rule language: parse, check dimensions, evaluate. Quantities as people type them."""
