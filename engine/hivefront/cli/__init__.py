"""The `hivefront` command. Each subcommand is a module with a `register` function."""

import argparse
import errno
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from hivefront import __version__
from hivefront.cli import listing, run, score, study, tune
from hivefront.cli.streams import abandon_output, keep_every_letter, say
from hivefront.errors import HivefrontError
from hivefront.signals import Terminated, termination_as_interrupt

_COMMANDS = (run, score, study, tune, listing)
_DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_EXIT_BY_SIGNAL = 128  # shells add the signal's number to this


class _ArgumentParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")


def main(argv: Sequence[str] | None = None) -> int:
    parser = _ArgumentParser(prog="hivefront", description="Multi-objective bee colony algorithms.")
    parser.add_argument("--version", action="version", version=f"hivefront {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in _COMMANDS:
        command.register(commands.add_parser)
    keep_every_letter()
    arguments = parser.parse_args(argv)
    try:
        with warnings.catch_warnings(), termination_as_interrupt():
            warnings.filterwarnings("default", category=UserWarning)
            warnings.showwarning = lambda text, *_: say(f"hivefront: {text}")
            status = int(arguments.handle(arguments) or 0)
        sys.stdout.flush()
    except HivefrontError as error:
        say(f"hivefront: {error}")
        return 1
    except KeyboardInterrupt as interrupt:
        say("hivefront: interrupted")
        number = interrupt.args[0] if isinstance(interrupt, Terminated) else signal.SIGINT
        return _EXIT_BY_SIGNAL + int(number)
    except BrokenPipeError:  # as after `| head`
        abandon_output()
        return 1
    except OSError as error:
        if error.errno not in _DISK_FULL:
            raise
        abandon_output()
        say(f"hivefront: Cannot write the output: {error.strerror}.")
        return 1
    return status
