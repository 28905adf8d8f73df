"""The workbench."""

from typing import Annotated

import typer


def serve(
    port: Annotated[
        int, typer.Option(min=0, max=65535, help="The port to use; by default, any free one.", show_default=False)
    ] = 0,
    browser: Annotated[bool, typer.Option(help="Open the page in your browser.")] = True,
) -> None:
    """Measure, verify and rank in a browser. Nothing leaves this computer."""
    from labkit.web import server

    server.serve(port, open_browser=browser)
