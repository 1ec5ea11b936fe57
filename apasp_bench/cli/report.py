"""`apasp-bench report`."""

from pathlib import Path
from typing import Annotated

import typer

from .terminal import say


def command(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="A sweep's directory.")],
    figures: Annotated[
        bool, typer.Option(help="Also write the charts as SVG and PDF, which takes longest.")
    ] = True,
) -> None:
    """Write a sweep's report, figures and tables again from its rows, and print the findings."""
    from ..report.findings import findings
    from ..report.tables import Analysis
    from ..report.writing import write_analysis
    from ..sweeping.store import read_rows

    analysis = Analysis(read_rows(directory))
    for heading, found in findings(analysis).items():
        say(heading)
        for finding in found:
            say(f"  {finding.text}")
    say(f"\nWrote {write_analysis(analysis, directory, figures)}")
