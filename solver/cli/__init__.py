"""`vrpstw`, the command line."""

import sys

import typer

from solver.cli.solve import solve_command
from solver.model.errors import InputError, VrpstwError

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command("solve")(solve_command)


@app.callback()
def about() -> None:
    """Plan delivery routes with soft time windows."""


def main() -> None:
    """Exits 2 on bad or impossible input, and 1 if no plan was found."""
    try:
        app()
    except VrpstwError as error:
        print(f"vrpstw: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
