from hypothesis import HealthCheck, settings

from tests.any_flags import check as check
from tests.support import FUZZ

settings.register_profile(
    "seeded",
    derandomize=FUZZ == 1,
    database=None,
    deadline=None,
    max_examples=60 * FUZZ,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
