"""The worked example: water flowing through a borehole, with two made-up design choices."""

from typing import Any

import numpy as np

from designlab.arrays import Floats
from designlab.factors.space import Space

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
RESPONSE = "flow"
_TL, _LENGTH = 89.55, 1400.0  # the middles of their usual ranges
_CASINGS = {"steel": 1.0, "PVC": 1.2, "fibreglass": 1.1}  # what each does to the conductivity


def flow(rw: Any, r: Any, tu: Any, hu: Any, tl: Any, hl: Any, length: Any, kw: Any) -> Floats:
    """2π Tu (Hu − Hl) / (log(r/rw) (1 + Tu/Tl) + 2 L Tu / (rw² Kw)), in m³ a year."""
    resistance = np.log(r / rw) * (1 + tu / tl) + 2 * length * tu / (rw**2 * kw)
    return np.asarray(2 * np.pi * tu * (hu - hl) / resistance)


def can_simulate(space: Space) -> bool:
    """Whether these are the example's factors. Their ranges may have been changed."""
    kinds = {row["name"]: set(_CASINGS) if "levels" in row else set() for row in ROWS}
    return {*space.names} == {*kinds} and all({*f.labels} <= kinds[f.name] for f in space)


def simulate(space: Space, values: Floats) -> Floats:
    """The flow, or NaN. Each screen after the first shortens the water's way by 8%."""
    x = {f.name: np.array(f.cells(column)) for f, column in zip(space, values.T, strict=True)}
    kw = x["Kw"] * [_CASINGS.get(casing, np.nan) for casing in x["casing"].tolist()]
    length = _LENGTH * 0.92 ** (x["screens"] - 1.0)
    with np.errstate(all="ignore"):
        return flow(x["rw"], x["r"], x["Tu"], x["Hu"], _TL, x["Hl"], length, kw)
