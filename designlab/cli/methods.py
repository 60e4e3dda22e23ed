"""`designlab methods [KEY]`."""

import click

from designlab.cli.output import print_columns, print_entry
from designlab.methods.registry import all_methods, as_method


@click.command()
@click.argument("key", required=False)
def methods(key: str | None) -> None:
    """List the methods, or describe one."""
    if key is None:
        print_columns([(m.key, m.family, m.summary) for m in all_methods().values()])
        return
    method = as_method(key)
    search, (n, p) = method.search, method.example
    facts = {
        "Family": method.family,
        "Criteria": (", ".join(search.only) or "any") if search else "",
        "Default criterion": (search.criterion or "none") if search else "",
        "Reference": method.reference,
        "Note": method.note,
        "Example": f"designlab generate {key} -n {n} -p {p}",
    }
    print_entry(f"{method.title}. {method.summary}", facts, method.options)
