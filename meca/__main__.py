"""`python -m meca` is the `meca` command."""

from meca.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
