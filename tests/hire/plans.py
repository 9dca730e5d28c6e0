"""Small plans whose hours are easy to add up."""

from datetime import datetime, timedelta

MONDAY = datetime(2026, 3, 16)


def days(staff, queue="", first=0, hours=range(9, 17)):
    """A day's rows for each head count, from `first` days after the Monday. None is a closed day."""
    return [
        f"{queue},{MONDAY + timedelta(days=first + day, hours=hour)},{people}"
        for day, people in enumerate(staff)
        if people is not None
        for hour in hours
    ]


def weeks(staff, queue=""):
    """Five days of eight hours, so that each week's head count is also its full-time equivalents."""
    return days([day for people in staff for day in [people] * 5 + [None] * 2], queue)
