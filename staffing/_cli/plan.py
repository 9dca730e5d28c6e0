"""The plan command."""

from typing import Annotated

import numpy as np
import typer

from staffing._cli import wording
from staffing._cli.command import command
from staffing._cli.options import CENTRE_AND_TARGETS
from staffing._files.forecast import read_forecast
from staffing._files.settings import Settings
from staffing._files.sheet import ReadOptions
from staffing._model.centre import Centre
from staffing._model.targets import Targets
from staffing._planning.day_plan import plan_forecast
from staffing._reports.columns import shared_columns
from staffing._reports.report import Report, Table


@command(*CENTRE_AND_TARGETS)
def plan(
    settings: Settings,
    reading: ReadOptions,
    forecast: Annotated[str, typer.Argument(help="A file with start, calls and perhaps aht and queue.")],
) -> Report:
    """How many agents in every interval of a forecast?

    Example: staffing plan configs/forecast.csv --shrinkage 30%
    """

    def setup_of(queue: str) -> tuple[Centre, Targets, str]:
        setup = settings.for_queue(queue) if queue else settings.setup()
        return setup.centre, setup.targets, setup.method

    columns, warnings = plan_forecast(read_forecast(forecast, reading), setup_of)
    brief = ["queue"] * any(columns["queue"]) + ["start", "calls", "agents", "staff", "service_level"]
    peak = wording.plural(np.nanmax(columns["agents"], initial=0), "agent")
    return Report(
        "Staffing plan",
        Table(shared_columns(columns), brief=brief),
        headline=[f"The busiest interval needs {peak}."],
        warnings=warnings,
    )
