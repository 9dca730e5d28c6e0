"""The flags that commands share, declared once. Their values stay text until `Settings` parses them."""

from typing import NamedTuple


class Flag(NamedTuple):
    metavar: str  # empty for a switch
    help: str
    short: str = ""
    repeatable: bool = False


class Group(NamedTuple):
    heading: str
    flags: dict[str, Flag]

    def only(self, *keys: str) -> "Group":
        return Group(self.heading, {key: self.flags[key] for key in keys})


VOLUME = Group(
    "The calls",
    {
        "calls": Flag("N", "Calls offered per interval."),
        "load": Flag("ERLANGS", "The offered load, instead of --calls."),
    },
)
TRAFFIC = Group(
    "The calls",
    {
        "interval": Flag("TIME", "Length of the interval, with its unit. Default: 30m, or the file's."),
        "aht": Flag("TIME", "Average handle time, wrap-up included: 180, 3m or 3:00."),
        "ca2": Flag("N", "How bursty arrivals are: 0 clockwork, 1 random (default), above 1 bursty."),
        "service": Flag(
            "LAW|FILE",
            "Shape of the handle times: exponential (default), deterministic, lognormal, gamma, "
            "hyperexponential, weibull, pareto, h2star, or a file of real ones.",
        ),
        "cs2": Flag("N", "How much handle times vary: (standard deviation / mean) squared. Default: 1."),
        "shape": Flag("N", "The tail of --service pareto: above 1, and heavier when lower."),
    },
)
WAITING = Group(
    "The centre",
    {
        "patience": Flag("TIME", "Average time until a waiting caller hangs up. Default: never."),
        "waiting_room": Flag(
            "N", "Places to wait; 0 if a call that finds no agent is lost. Default: no limit."
        ),
        "lines": Flag("N", "Phone lines, for agents and waiting callers together."),
    },
)
STAFFING = Group(
    "The centre",
    {
        "forecast_error": Flag("SHARE", "How far the true volume typically is from the forecast: 10%."),
        "concurrency": Flag("N", "Chats that one agent holds at once; --aht is per chat. Default: 1."),
        "shrinkage": Flag("SHARE", "Share of paid time off the phones: 30%."),
    },
)
TARGETS = Group(
    "Targets (all must hold; by default 80/20, or 1% blocked if nobody can wait)",
    {
        "service_level": Flag("SHARE/TIME", "80/20 is 80% answered within 20 seconds. Also 90%/1m."),
        "max_delay": Flag("SHARE", "Most calls that may find every agent busy: 20%."),
        "max_asa": Flag("TIME", "Longest average wait of answered calls: 15s."),
        "max_abandon": Flag("SHARE", "Most callers that may hang up: 3%. Needs --patience."),
        "max_block": Flag("SHARE", "Most calls that may find no line: 1%. Needs --waiting-room or --lines."),
        "max_occupancy": Flag("SHARE", "Most of their time that agents may spend on calls: 85%."),
        "within": Flag("TIME", "The threshold of the service_level column. Default: 20s."),
        "count_abandons": Flag(
            "RULE", "Which hang-ups count against the service level: all (default), late or none."
        ),
    },
)
METHOD = Group(
    "Method",
    {
        "method": Flag(
            "NAME",
            "auto (default), erlang, diffusion, square-root or infinite-server. "
            "Also wang-luh, which is far too low and never sizes.",
        ),
        "weight": Flag("W", "For the diffusion formulas: the weight of --cs2 in the queue, 0 to 1."),
        "queue_variability": Flag("V", "For the diffusion formulas: their v itself, instead of --weight."),
    },
)
CENTRE_AND_TARGETS = (TRAFFIC, WAITING, STAFFING, TARGETS, METHOD)

CONFIG = Group(
    "Config",
    {
        "config": Flag("FILE", "A YAML file with these flags as keys. Flags win over it."),
        "queue": Flag("NAME", "Use the config's settings for this queue."),
    },
)
READING = Group(
    "Reading the file",
    {
        "column": Flag("ROLE=HEADER", "Which column has a role; A+B adds two. Repeatable.", repeatable=True),
        "sheet": Flag("NAME", "The sheet of a workbook, by name or number."),
        "encoding": Flag("NAME", "The text encoding, such as cp1252."),
        "date_format": Flag("FORMAT", "How dates are written, such as %d/%m/%Y."),
        "decimal_mark": Flag("MARK", "The decimal mark of the file's numbers: . or ,"),
    },
)
OUTPUT = Group(
    "Output",
    {
        "output": Flag("FILE", "Write to this file: .csv, .xlsx, .html, .json or .md.", short="-o"),
        "format": Flag(
            "FORMAT", "table, csv, json, markdown, html or xlsx. Default: table on a terminal, else csv."
        ),
        "decimal_comma": Flag("", "Write CSV as 1,5;2,5 for a spreadsheet that is set that way."),
    },
)
