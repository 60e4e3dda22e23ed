"""Types that are slow to import. `typing.get_type_hints` imports them when it is asked."""

from typing import TYPE_CHECKING, ForwardRef

if TYPE_CHECKING:
    from holoviews.core import Dimensioned
    from pandas import DataFrame, Index, Series
else:
    Dimensioned = ForwardRef("__import__('holoviews').core.Dimensioned")
    DataFrame, Index, Series = (
        ForwardRef(f"__import__('pandas').{name}") for name in ("DataFrame", "Index", "Series")
    )

__all__ = ["DataFrame", "Dimensioned", "Index", "Series"]
