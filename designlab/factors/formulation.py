"""A made-up formulation study: a coating of four ingredients, and how it is cured."""

from typing import Any

ROWS: tuple[dict[str, Any], ...] = (
    {"name": "resin", "low": 30, "high": 60, "unit": "%", "decimals": 1},
    {"name": "solvent", "low": 15, "high": 45, "unit": "%", "decimals": 1},
    {"name": "pigment", "low": 5, "high": 30, "unit": "%", "decimals": 1},
    {"name": "filler", "low": 0, "high": 20, "unit": "%", "decimals": 1},
    {"name": "T", "type": "discrete", "levels": "20|40|80", "unit": "°C"},
    {"name": "rate", "low": 1, "high": 3, "step": 0.25, "unit": "mL/min"},
    {"name": "P", "type": "constant", "value": 5, "unit": "bar"},
    {"name": "catalyst", "levels": "Pd|Pt|Ni"},
    {"name": "additive", "low": 0, "high": 2, "unit": "g/L", "decimals": 2}
    | {"when": "catalyst == 'Pd'", "otherwise": 0},
)
CONSTRAINT = "resin + solvent + pigment + filler == 100"
SETTINGS = {"n": "36", "slices": "catalyst"}
