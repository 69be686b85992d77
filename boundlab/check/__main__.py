"""python -S -m boundlab.check FILE...: the checkers alone, with nothing installed."""

import argparse
import sys

from .errors import InputError, printable
from .files import check_file


def main() -> int:
    parser = argparse.ArgumentParser(
        "python -m boundlab.check", description="Check certificates, proofs, tables and runs."
    )
    parser.add_argument("files", nargs="+", metavar="FILE")
    status = 0
    for path in parser.parse_args().files:
        try:
            result = check_file(path)
        except InputError as error:
            print(printable(f"error: {error}"), file=sys.stderr)
            status = 2
            continue
        print(
            printable(f"valid: {path}: {result.statement}" if result else f"REJECTED: {result.problems[0]}")
        )
        status = max(status, int(not result.valid))
    return status


if __name__ == "__main__":
    sys.exit(main())
