"""The relkit command."""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import NoReturn

from relkit.errors import RelkitError


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise RelkitError(f"{message}. See {self.prog} --help.")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="relkit", description="System reliability, with the working.")
    parser.add_argument("--version", action="version", version=f"relkit {version('relkit')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    lab = commands.add_parser(
        "lab",
        help="copy the lessons to a folder and open them in JupyterLab",
        epilog="Files already in the folder are kept. Options after -- go to Jupyter.",
    )
    lab.add_argument("folder", nargs="?", type=Path, default=Path("relkit-lab"))
    lab.set_defaults(run=_lab)
    return parser


def _lab(options: argparse.Namespace) -> None:
    from relkit.course.lab import open_lab

    open_lab(options.folder, options.passed_on)


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    split = words.index("--") if "--" in words and words[0] == "lab" else len(words)
    try:
        options = _parser().parse_args(words[:split] or ["--help"])
        options.passed_on = words[split + 1 :]
        options.run(options)
    except (RelkitError, OSError) as error:
        print(f"relkit: {str(error).splitlines()[0]}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("relkit: stopped.", file=sys.stderr)
        return 130
    return 0
