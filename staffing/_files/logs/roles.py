"""The names that phone systems give to the columns of a log."""

from staffing._files.tables.headers import Role


def _spellings(*names: str) -> tuple[str, ...]:
    return tuple(name + ending for name in names for ending in ("", " time", " duration"))


LOG_ROLES = {
    "arrival": Role(
        ("arrival", "arrival time", "arrived", "arrived at", "enqueued", "enqueue time", "enqueue timestamp"),
        required=True,
        fallbacks=(
            ("start", "start time", "call start", "started", "started at", "initiation timestamp"),
            ("timestamp", "date time", "call date", "call time"),
            ("time",),
            ("date",),
        ),
    ),
    "date": Role(("date", "call date", "arrival date", "start date"), fallbacks=(("day",),)),
    "handle": Role(_spellings("handle"), fallbacks=(("service time", "ser time", "aht"),)),
    "talk": Role((*_spellings("talk", "agent interaction"), "billsec"), inner=True),
    "hold": Role(_spellings("hold", "customer hold"), inner=True),
    "wrap": Role(_spellings("wrap", "wrap up", "acw", "after call work", "after contact work"), inner=True),
    "duration": Role(("duration", "call duration", "service"), inner=True),
    "wait": Role(
        _spellings("wait", "waiting"), fallbacks=(("queue time", "queue duration", "time in queue"),)
    ),
    "outcome": Role(
        ("outcome", "call outcome"),
        fallbacks=(("disposition", "result", "call result"), ("status", "call status")),
    ),
    "queue": Role(("queue", "queue name"), fallbacks=(("skill", "skill name", "split"),)),
}
