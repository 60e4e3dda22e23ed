"""`designlab serve`."""

import click

from designlab.cli.output import note


@click.command(context_settings={"show_default": True})
@click.option("--port", type=click.IntRange(1, 65535), default=5006, help="The port to listen on.")
@click.option("--address", default="127.0.0.1", help="0.0.0.0 lets other machines in.")
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
@click.option(
    "--password", envvar="DESIGNLAB_PASSWORD", show_envvar=True, help="Ask visitors for this."
)
@click.option("--prefix", default="", help="The path that a proxy serves it under, such as /doe.")
@click.option(
    "--allow-host",
    "hosts",
    multiple=True,
    metavar="NAME",
    help="Answer only to this name, and to localhost. Repeatable. Without it, any name will do.",
)
def serve(
    port: int,
    address: str,
    no_browser: bool,
    password: str | None,
    prefix: str,
    hosts: tuple[str, ...],
) -> None:
    """Serve the app."""
    from designlab.app import serving

    if password == "":
        note("Warning: The password is empty, so none is asked for.")
    serving.serve(port, address, not no_browser, password, prefix, hosts)
