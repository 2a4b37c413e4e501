from hypothesis import HealthCheck, settings

# The same examples on every run, so that a failure can be reproduced.
settings.register_profile(
    "book",
    derandomize=True,
    max_examples=60,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("book")
