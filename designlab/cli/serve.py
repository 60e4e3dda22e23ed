"""`designlab serve`."""

import click


@click.command(context_settings={"show_default": True})
@click.option("--port", type=click.IntRange(1, 65535), default=5006, help="The port to listen on.")
@click.option("--address", default="127.0.0.1", help="0.0.0.0 lets other machines in.")
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
def serve(port: int, address: str, no_browser: bool) -> None:
    """Serve the app."""
    from designlab.ui import server

    server.serve(port=port, address=address, show=not no_browser)
