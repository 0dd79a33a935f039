"""The command `toytree-msc`.

Read the modules in this order:

- `entry_point` has `main`, which runs a command and prints its error or warnings.
- `parser` defines the commands and their arguments.
- `flags` makes a flag of each option, and `flag_values` reads the text that follows a flag.
- `commands` has a function for each command.
- `check` is the package behind `toytree-msc check`, and `example` makes the files of `toytree-msc example`.
- `tables` formats tables, and `messages` puts flags in place of Python's keywords in errors and warnings.

Libraries that are slow to load are imported only by the command that needs them, so that `--help` answers at once.
"""

from toytree_msc.cli.entry_point import main

__all__ = ["main"]
