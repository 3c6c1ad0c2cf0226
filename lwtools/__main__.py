"""``python -m lwtools`` is the ``lwtools`` command."""

from lwtools.cli import main

if __name__ == "__main__":
    main(prog_name="lwtools")
