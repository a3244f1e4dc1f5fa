"""The `hivefront` command. Each subcommand is a module with a `register` function."""

import argparse
import contextlib
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from hivefront import __version__
from hivefront.cli import listing, run, score, study
from hivefront.cli.streams import tolerate_any_letter
from hivefront.errors import HivefrontError
from hivefront.solving import Terminated, ending_as_on_ctrl_c

_COMMANDS = (run, score, study, listing)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")


def main(argv: Sequence[str] | None = None) -> int:
    parser = _Parser(prog="hivefront", description="Multi-objective bee colony algorithms.")
    parser.add_argument("--version", action="version", version=f"hivefront {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in _COMMANDS:
        command.register(commands.add_parser)
    tolerate_any_letter()
    arguments = parser.parse_args(argv)
    try:
        with warnings.catch_warnings(), ending_as_on_ctrl_c():
            warnings.filterwarnings("default", category=UserWarning)
            warnings.showwarning = lambda text, *_: print(f"hivefront: {text}", file=sys.stderr)
            status = int(arguments.handle(arguments) or 0)
        sys.stdout.flush()
    except HivefrontError as error:
        print(f"hivefront: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt as interrupt:
        with contextlib.suppress(OSError):  # the terminal may have closed
            print("hivefront: interrupted", file=sys.stderr)
        return 128 + int(interrupt.args[0] if isinstance(interrupt, Terminated) else signal.SIGINT)
    except BrokenPipeError:  # as after `| head`; Python would complain again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return status
