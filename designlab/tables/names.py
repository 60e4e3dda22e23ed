"""Names as people respell them, and the warnings that name what was left out."""

import re
import unicodedata
from collections.abc import Sequence

from designlab.errors import first_few, shown

RUN_NAMES = ("run", "runno", "runnr", "runnumber", "runid", "run#", "evalid")
SLICE_NAMES = ("slice", "slice_no", "slice_id")  # the first that no factor has
ROLE_NAMES = ("role", "run_role")
OWN_COLUMNS = ("batch", "slice", "sliceno", "sliceid", "role", "runrole")  # as `name_key`s
UNIT_PREFIX = "unit:"  # heads a column that holds a factor's unit coordinates
LEVEL_PREFIX = "level:"  # and one that holds the numbers of its levels, from 1
_MOST_NAMED = 12


class Loss(str):
    """A warning about data that the file has and the design lacks."""


def as_word(text: str) -> str:
    """Text for a format that splits at spaces and takes no quotes."""
    return re.sub(r"""[\s"']""", "_", text)


def folded(text: str) -> str:
    """A label without its letter case, spacing and quotes."""
    return re.sub(r"""[\s_"']""", "", unicodedata.normalize("NFKC", text).casefold())


def name_key(text: str) -> str:
    """A column's name, also without a comment mark, or the dots and dashes between its words."""
    return folded(re.sub(r"^[#%]+(?=.)|(?<=\w)[.\-](?=\w)|(?<=\w)\.$", "", text))


def split_unit(title: str) -> tuple[str, str]:
    """'Hu (m)' or 'Hu [m]' as a name and a unit."""
    found = re.fullmatch(r"([^(\[]+)[(\[](.*)[)\]]", title, re.DOTALL)
    return (found[1].strip(), found[2].strip()) if found else (title, "")


def some(names: Sequence[str | int]) -> str:
    """Names in a sentence; a long list is cut short."""
    return first_few(names, _MOST_NAMED, shown)


def left_out(kind: str, names: Sequence[str | int], why: str = "") -> list[str]:
    """The warning for these columns or sheets, if there are any."""
    plural, reason = "s" * (len(names) > 1), f" ({why})" if why else ""
    article = "the " * all(isinstance(name, str) for name in names)
    return [Loss(f"Left out {article}{kind}{plural} {some(names)}{reason}.")] if names else []
