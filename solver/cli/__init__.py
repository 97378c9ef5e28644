"""`vrpstw`, the command line. It loads only the command that is asked for, to start quickly."""

import gc
import sys
from collections.abc import Callable, Collection
from importlib import import_module

import typer

from solver.cli.streams import write_any_character
from solver.model.errors import InputError, VrpstwError

# The module that holds NAME_command, and the command's line in the help.
_COMMANDS = {
    "solve": ("solve", "Plan routes for one instance."),
    "inspect": ("data", "Say what a file was read as, and what was assumed."),
    "check": ("data", "Price your own routes and name the rules that they break."),
    "generate": ("data", "Write a random instance."),
    "streets": ("streets", "Download the streets around the stops."),
    "compare": ("studies", "Compare scenarios with the baseline."),
    "sweep": ("studies", "Solve for each value of one lever or two."),
    "site": ("studies", "Rank candidate sites for the terminal."),
    "cooperate": ("studies", "Compare carriers alone and together, and share the saving."),
    "study": ("studies", "Run a saved study again."),
}


def _loaded(name: str, module: str) -> Callable[..., None]:
    from solver.cli.options import with_groups

    return with_groups(getattr(import_module(f"solver.cli.{module}"), f"{name}_command"))


def _app_with(wanted: Collection[str]) -> typer.Typer:
    """The other commands are only listed."""
    app = typer.Typer(
        help="Plan delivery routes with soft time windows.",
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for name, (module, line) in _COMMANDS.items():
        command = _loaded(name, module) if name in wanted else lambda: None
        app.command(name, short_help=line)(command)
    return app


def __getattr__(name: str) -> typer.Typer:
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _app_with(_COMMANDS)


def main() -> None:
    """Exits 2 on bad or impossible input, and 1 if no plan was found."""
    write_any_character()
    try:
        _app_with(sys.argv[1:])()
    except VrpstwError as error:
        from solver.cli.terminal import print_notes

        print_notes(getattr(error, "notes", []))
        print(f"vrpstw: {error}", *getattr(error, "__notes__", ()), sep="\n", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    finally:
        # Or Python would spend up to a second, as it exits, looking for garbage in what Numba made.
        gc.freeze()
