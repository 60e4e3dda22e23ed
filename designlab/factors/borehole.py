"""The worked example: water flowing through a borehole, with two made-up design choices."""

from typing import Any

ROWS: tuple[dict[str, Any], ...] = (
    {"name": "rw", "type": "normal", "low": 0.05, "high": 0.15, "mean": 0.1, "sd": 0.0161812}
    | {"unit": "m", "decimals": 5},
    {"name": "r", "type": "lognormal", "low": 100, "high": 50_000, "mu": 7.71, "sigma": 1.0056}
    | {"unit": "m", "decimals": 1},
    {"name": "Tu", "type": "loguniform", "low": 63_070, "high": 115_600}
    | {"unit": "m²/yr", "decimals": 0},
    {"name": "Hu", "low": 990, "high": 1110, "unit": "m", "decimals": 2},
    {"name": "Hl", "low": 700, "high": 820, "unit": "m", "decimals": 2},
    {"name": "Kw", "low": 9855, "high": 12_045, "unit": "m/yr", "decimals": 0},
    {"name": "screens", "type": "integer", "low": 1, "high": 5},
    {"name": "casing", "levels": "steel|PVC|fibreglass"},
)
CONSTRAINT = "Hu - Hl >= 250"
SETTINGS = {"n": "80"}
