"""Exit statuses, from the best to the worst."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec

from uspcal.cli.display import show_problems
from uspcal.findings import InputError

DONE, INCOMPLETE, BAD_INPUT = 0, 1, 2

_Arguments = ParamSpec("_Arguments")


def showing_bad_input(command: Callable[_Arguments, int]) -> Callable[_Arguments, int]:
    """The command, which on bad input lists the problems and gives that status."""

    @wraps(command)
    def guarded(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> int:
        try:
            return command(*arguments, **options)
        except InputError as error:
            show_problems(error.problems)
            return BAD_INPUT

    return guarded
