"""`apasp-bench check`."""

from typing import Annotated

import typer

from ..errors import InputError
from .terminal import PluginFiles, load_plugin_files, note, say


def command(
    name: Annotated[str, typer.Argument(help="The name or spec of a plugin of any kind.")],
    kernel: Annotated[
        str, typer.Option("--kernel", "-k", help="The kernel that an algorithm runs with.")
    ] = "naive",
    decomposer: Annotated[
        str | None,
        typer.Option("--decomposer", "-d", help="Use only this one, not hostile ones too."),
    ] = None,
    plugin: PluginFiles = None,
) -> None:
    """Run the conformance tests on a plugin. Exits 1 if one fails."""
    from collections import Counter
    from unittest import SkipTest

    from ..compilation import on_compile
    from ..testing import conformance_tests

    load_plugin_files(plugin)
    tests = conformance_tests(name, kernel=kernel, decomposer=decomposer)
    width, tally, refusal = max(len(test.name) for test in tests), Counter[str](), ""
    with on_compile(lambda: note("Compiling; later checks start faster.")):
        for test in tests:
            try:
                outcome, remark = "passed", test()
            except SkipTest as skip:
                outcome, remark = "skipped", (refusal := str(skip))
            except AssertionError as fault:
                outcome, remark = "failed", str(fault)
            tally[outcome] += 1
            say(f"{outcome:8} {test.name:{width}}  {remark}")
    say(f"{name}: " + ", ".join(f"{count} {outcome}" for outcome, count in tally.items()))
    if tally["failed"]:
        raise typer.Exit(1)
    if tally["passed"] == 1:  # only its parameters
        raise InputError(f"{name} refused every input, so it has not been checked: {refusal}")
