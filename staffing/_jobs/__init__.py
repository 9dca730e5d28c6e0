"""A folder for each command: its job, and its report's tables, words and charts."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from staffing._jobs.job import Job

# Command -> the folder whose job.py has a job of that name. Only the one that runs is imported.
COMMANDS = {
    "size": "interval",
    "table": "interval",
    "capacity": "interval",
    "compare": "interval",
    "plan": "plan",
    "shifts": "shifts",
    "fit": "fit",
    "replay": "replay",
    "simulate": "simulate",
    "load": "load",
    "surge": "surge",
    "network": "network",
    "balance": "balance",
}


def job_named(command: str) -> "Job":
    job: Job = getattr(import_module(f"staffing._jobs.{COMMANDS[command]}.job"), command)
    return job
