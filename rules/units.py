"""Units as catalogues spell them. pint supplies dimensions and factors; inside, all is SI."""

import re
import unicodedata
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

from rules.errors import InputError, quoted, suggestion

MAX_EXPONENT = 12

# pint's own registry is slow to build, and reads PS as petasiemens and Nm as a yarn count.
_DEFINITIONS = """
kg = [mass]
m = [length]
s = [time]
K = [temperature]
A = [current]
rad = []
g = 1e-3 * kg
t = 1e3 * kg
lb = 0.45359237 * kg
oz = lb / 16
mm = 1e-3 * m
cm = 1e-2 * m
km = 1e3 * m
inch = 0.0254 * m
ft = 12 * inch
L = 1e-3 * m ** 3
ms = 1e-3 * s
min = 60 * s
h = 60 * min
day = 24 * h
rev = 6.283185307179586 * rad
deg = rev / 360
rpm = rev / min
Hz = 1 / s
percent = 0.01
N = kg * m / s ** 2
mN = 1e-3 * N
cN = 1e-2 * N
daN = 10 * N
kN = 1e3 * N
kgf = 9.80665 * N
gf = 1e-3 * kgf
tf = 1e3 * kgf
lbf = 0.45359237 * kgf
ozf = lbf / 16
J = N * m
W = J / s
kW = 1e3 * W
hp = 550 * ft * lbf / s
PS = 75 * kgf * m / s
Pa = N / m ** 2
kPa = 1e3 * Pa
MPa = 1e6 * Pa
bar = 1e5 * Pa
psi = lbf / inch ** 2
V = W / A
"""
UNIT_NAMES = tuple(line.split()[0] for line in _DEFINITIONS.strip().splitlines())
_SYMBOLS = {"%": "percent", "°": "deg", "in": "inch"}
_TEMPERATURES = {"degC": (1.0, 273.15), "degF": (5 / 9, 459.67 * 5 / 9)}
_BASES = {"[mass]": "kg", "[length]": "m", "[time]": "s", "[temperature]": "K", "[current]": "A"}
_SCALE = re.compile(r"(\d+(?:\.\d+)?(?:e-?\d{1,2})?)\s*")
_FACTOR = re.compile(r"([*/]?)([A-Za-z]+|%|°)(?:\^?(-?\d{1,2}))?")

Dimension = tuple[Fraction, ...]
DIMENSIONLESS: Dimension = (Fraction(0),) * len(_BASES)


@dataclass(frozen=True)
class Unit:
    """A unit: `symbol` is how it is shown, and SI = value × factor + offset."""

    symbol: str
    dimension: Dimension
    factor: float
    offset: float = 0.0

    def to_si(self, value: float) -> float:
        return value * self.factor + self.offset

    def from_si(self, value: float) -> float:
        """Rounded to 12 digits, so that a figure comes back as it went in."""
        return float(f"{(value - self.offset) / self.factor:.12g}")


NO_UNIT = Unit("", DIMENSIONLESS, 1.0)


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit:
    """Read `kgf*m`, `kg·m²`, `1/min` or `1e-4 kg*m^2`. A `/` divides by the next factor alone."""
    clean = unicodedata.normalize("NFKC", text).strip().replace("−", "-").replace("**", "^")
    clean = re.sub(r"\s*([*/^])\s*", r"\1", re.sub(r"[·⋅]", "*", clean))
    if not clean:
        return NO_UNIT
    if temperature := _TEMPERATURES.get(clean.replace("°", "deg")):
        return Unit(f"°{clean[-1]}", _named("K")[0], *temperature)
    scale = _SCALE.match(clean)
    dimension, factor = DIMENSIONLESS, float(scale[1]) if scale else 1.0
    position = scale.end() if scale else 0
    while position < len(clean):
        part = _FACTOR.match(clean, position)
        if not part or len(clean) > 60 or not factor:
            raise InputError(f"{quoted(text)} is not a unit; write it like kgf*m or kg*m^2.")
        exponent = int(part[3] or 1) * (-1 if part[1] == "/" else 1)
        if abs(exponent) > MAX_EXPONENT:
            raise InputError(f"The exponent in {quoted(text)} is past the limit of {MAX_EXPONENT}.")
        own_dimension, own_factor = _named(_SYMBOLS.get(part[2], part[2]))
        dimension = multiply(dimension, raised(own_dimension, Fraction(exponent)))
        factor *= own_factor**exponent
        position = part.end()
    return Unit(_symbol(clean), dimension, factor)


def multiply(left: Dimension, right: Dimension) -> Dimension:
    return tuple(a + b if b else a for a, b in zip(left, right, strict=True))


def raised(dimension: Dimension, exponent: Fraction) -> Dimension:
    return tuple(power * exponent if power else power for power in dimension)


def si_symbol(dimension: Dimension) -> str:
    """The usual SI spelling of a dimension; empty for a plain number."""
    for name in ("", "N", "N*m", "W"):
        if parse_unit(name).dimension == dimension:
            return _symbol(name)
    powers = zip(_BASES.values(), dimension, strict=True)
    return _symbol("*".join(n if p == 1 else f"{n}^{p}" for n, p in powers if p))


def _symbol(clean: str) -> str:
    shown = re.sub(r"\^?2\b(?<=[a-z^]2)", "²", clean)
    shown = re.sub(r"\^?3\b(?<=[a-z^]3)", "³", shown)
    return shown.replace("*", "·").replace("percent", "%").replace("deg", "°")


@cache
def _named(name: str) -> tuple[Dimension, float]:
    if name not in UNIT_NAMES:
        raise InputError(f"{quoted(name)} is not a known unit.{suggestion(name, UNIT_NAMES)}")
    registry = _registry()
    powers = registry.get_dimensionality(name)
    factor, _ = registry.get_root_units(name)
    return tuple(Fraction(powers.get(base, 0)) for base in _BASES), float(factor)


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(_DEFINITIONS.strip().splitlines())
