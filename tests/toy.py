"""Random small catalogues, each with its own brute-force model that shares no code with ours."""

import random
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product

OPTIONS = {
    "frame": [1, 2, 3, 4],
    "style": ["A", "B", "C"],
    "ratio": [5, 10, 20, 40],
    "colour": ["K", "W", "Y"],
    "arm": ["none", "P", "Q"],
}
DEFAULTS = {"colour": "W", "arm": "none"}
KIND = """
format = 1
name = "toy"
required = [["load"], ["speed"]]
[inputs.load]
unit = "N*m"
relax = ["lower"]
[inputs.speed]
unit = "rpm"
from_code = "output_speed"
relax = ["offered"]
"""
FAMILY = """
format = 1
name = "{name}"
kind = "toy"
[options]
frame = {{ values = [1, 2, 3, 4] }}
style = {{ values = ["A", "B", "C"] }}
ratio = {{ values = [5, 10, 20, 40] }}
colour = {{ values = ["K", "W", "Y"], default = "W", cosmetic = true }}
arm = {{ values = ["none", "P", "Q"], default = "none" }}
[tables]
body = {{ files = ["body.csv"], keys = ["frame", "style"] }}
gears = {{ files = ["gears.csv"], keys = ["ratio", "style"] }}
arms = {{ files = ["arms.csv"], keys = ["frame", "arm"] }}
paint = {{ rows = {unpainted}, keys = ["ratio", "colour"], excludes = true }}
[values]
output_speed = {{ formula = "400[rpm] / ratio", unit = "rpm" }}
[[rules]]
id = "room"
require = "frame != {small} or ratio <= {highest} or arm != 'none'"
message = "Frame {{frame}} needs an arm at ratio {{ratio}}."
[[rules]]
id = "yellow"
level = "special"
require = "colour != 'Y'"
message = "Yellow is a special order."
[[rules]]
id = "speed"
require = "abs(output_speed - speed) <= 0.55 * speed"
message = "It turns at {{output_speed}}."
[[rules]]
id = "torque"
require = "load * gears.factor <= body.torque + arms.help"
message = "It needs {{demand}} and has {{capacity}}."
[[parts]]
name = "unit"
code = "{prefix}{{frame}}{{style}}-{{ratio}}{{colour}}"
[[parts]]
name = "arm"
code = "{prefix}ARM{{frame}}{{arm}}"
absent = {{ arm = "none" }}
[measures]
cost = {{ terms = ["body.points", "gears.points", "arms.points"] }}
size = {{ terms = ["body.height", "arms.height"] }}
mass = {{ terms = ["body.mass", "gears.mass"] }}
preference = {{ terms = ["abs(output_speed - speed) / speed"] }}
"""


@dataclass
class Toy:
    name: str
    prefix: str
    body: dict = field(default_factory=dict)
    gears: dict = field(default_factory=dict)
    arms: dict = field(default_factory=dict)
    unpainted: list = field(default_factory=list)
    small: int = 1
    highest: int = 5

    def conditions(self, duty=None):
        """Each table and rule: True, False or None (not rated). A rule fails without its rows."""

        def torque(d):
            body = self.body.get((d["frame"], d["style"]))
            gears = self.gears.get((d["ratio"], d["style"]))
            arm = self.arms.get((d["frame"], d["arm"]))
            if None in (body, gears, arm):
                return False
            if body["torque"] is None:
                return None
            return duty["load"] * gears["factor"] <= (body["torque"] + arm["help"]) * (1 + 1e-9)

        found = {
            "body": lambda d: (d["frame"], d["style"]) in self.body,
            "gears": lambda d: (d["ratio"], d["style"]) in self.gears,
            "arms": lambda d: (d["frame"], d["arm"]) in self.arms,
            "paint": lambda d: [d["ratio"], d["colour"]] not in self.unpainted,
            "room": lambda d: (
                d["frame"] != self.small or d["ratio"] <= self.highest or d["arm"] != "none"
            ),
        }
        if duty:
            found["speed"] = lambda d: abs(400 / d["ratio"] - duty["speed"]) <= 0.55 * duty["speed"]
            found["torque"] = torque
        return found

    def valid(self, choices=None, duty=None):
        conditions = self.conditions(duty).values()
        return [d for d in drives(choices) if all(holds(d) for holds in conditions)]

    def selectable(self, choices, duty):
        """Special orders count only where the choices leave nothing else to order."""
        standard = any(d["colour"] != "Y" for d in self.valid(choices))
        return [d for d in self.valid(choices, duty) if d["colour"] != "Y" or not standard]

    def parts(self, d):
        unit = f"{self.prefix}{d['frame']}{d['style']}-{d['ratio']}{d['colour']}"
        return [unit] if d["arm"] == "none" else [unit, f"{self.prefix}ARM{d['frame']}{d['arm']}"]

    def code(self, d):
        return " + ".join(self.parts(d))

    def measures(self, d):
        body = self.body[d["frame"], d["style"]]
        gears, arm = self.gears[d["ratio"], d["style"]], self.arms[d["frame"], d["arm"]]
        return {
            "cost": body["points"] + gears["points"] + arm["points"],
            "size": body["height"] + arm["height"],
            "mass": body["mass"] + gears["mass"],
        }

    def ties(self, d, duty):
        """Nearest speed, then the defaults."""
        deviation = abs(Fraction(400, d["ratio"]) - duty["speed"])
        return deviation, sum(d[name] != value for name, value in DEFAULTS.items())


def drives(choices=None):
    """Every combination with these choices, in catalogue order."""
    choices = choices or {}
    values = [[choices[name]] if name in choices else known for name, known in OPTIONS.items()]
    return [dict(zip(OPTIONS, each, strict=True)) for each in product(*values)]


def write_toys(folder, seed):
    """Two families of one kind."""
    chance = random.Random(seed)
    (folder / "toy").mkdir()
    (folder / "toy" / "kind.toml").write_text(KIND)
    return [_write_toy(folder, chance, *names) for names in (("toy-a", "TA"), ("toy-b", "UV"))]


def random_duty(chance):
    return {
        "load": chance.choice([3, 8, 15, 25, 40, 70]),
        "speed": chance.choice([9, 14, 31, 57, 300]),
    }


def random_choices(chance, most=3):
    names = chance.sample(sorted(OPTIONS), chance.randint(0, most))
    return {name: chance.choice(OPTIONS[name]) for name in names}


def _write_toy(folder, chance, name, prefix):
    toy = Toy(name, prefix, small=chance.choice([1, 2]), highest=chance.choice([5, 10, 20]))
    number = chance.randint

    def some(*names):
        keys = list(product(*(OPTIONS[each] for each in names)))
        return [key for key in keys if chance.random() < 0.75] or keys[:1]

    for key in some("frame", "style"):
        torque = None if chance.random() < 0.15 else number(5, 15) * key[0]
        toy.body[key] = {
            "torque": torque,
            "points": number(1, 4) + key[0],
            "height": number(1, 4),
            "mass": number(1, 4),
        }
    for key in some("ratio", "style"):
        toy.gears[key] = {
            "factor": chance.choice([1, 1.25, 2]),
            "points": number(0, 3),
            "mass": number(0, 2),
        }
    for key in some("frame", "arm"):
        fitted = key[1] != "none"
        toy.arms[key] = {
            "help": number(0, 9) * fitted,
            "points": number(0, 2) * fitted,
            "height": number(0, 1) * fitted,
        }
    toy.unpainted = [
        [r, c] for r, c in product(OPTIONS["ratio"], "KW") if chance.random() < 0.25
    ] or [[5, "K"]]

    home = folder / name
    home.mkdir()
    (home / "catalog.toml").write_text(FAMILY.format(**vars(toy)))
    for file, header, rows in (
        ("body", "frame,style,torque (N*m),points,height (mm),mass (kg)", toy.body),
        ("gears", "ratio,style,factor,points,mass (kg)", toy.gears),
        ("arms", "frame,arm,help (N*m),points,height (mm)", toy.arms),
    ):
        cells = [
            [*key, *("" if v is None else v for v in row.values())] for key, row in rows.items()
        ]
        lines = [header, *(",".join(map(str, row)) for row in cells)]
        (home / f"{file}.csv").write_text("\n".join(lines) + "\n")
    return toy
