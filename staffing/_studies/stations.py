"""A network's teams, each sized as one queue."""

from dataclasses import dataclass, replace

from staffing._model.centre import Centre
from staffing._model.errors import InputError
from staffing._model.limits import MAX_LOAD
from staffing._model.results import ResultRow
from staffing._model.setup import Setup
from staffing._model.targets import Targets
from staffing._planning import sizing
from staffing._studies.network import TeamLoad


@dataclass(frozen=True)
class Station:
    """A team that the routes pass through, with its own settings."""

    name: str
    setup: Setup
    automated: bool


def size_station(team: Station, load: TeamLoad | None, interval: float) -> ResultRow:
    centre, targets, method = team.setup.centre, team.setup.targets, team.setup.method
    if team.automated:
        centre, targets, method = Centre(waiting_room=0), Targets(max_block=targets.max_block), "auto"
    try:
        if load is None:
            return sizing.size(replace(centre, aht=centre.aht or 1.0), targets, load=0.0, method=method)
        if load.load > MAX_LOAD:
            raise InputError(
                f"its load is {load.load:,.0f} Erlangs, and the limit is {MAX_LOAD:,}. "
                "Check the calls, the stage times and the interval."
            )
        centre = replace(centre, aht=float(f"{load.aht:.12g}"), interval=interval)
        centre = replace(centre, ca2=load.ca2, service=load.law)
        result = sizing.size(centre, targets, load=load.load, method=method)
    except InputError as error:
        raise error.within(f"Team '{team.name}'") from None
    return replace(result, peakedness=load.peakedness)
