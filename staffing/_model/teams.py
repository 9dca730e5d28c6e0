"""Teams: agents who have the same skills, and cost the same."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Team:
    """`skills` gives the priority of each queue that the team serves: 1 is served before 2."""

    name: str
    skills: Mapping[str, int]
    cost: float = 1.0  # of an agent hour
    max_agents: int | None = None
