import os
import shutil

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=50, suppress_health_check=list(HealthCheck)
)
settings.register_profile("deep", settings.get_profile("seeded"), derandomize=False, max_examples=2000)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))


@pytest.fixture
def need():
    """`need("pdflatex")` skips the test without that program, or fails it if FOURFOLD_REQUIRE_TOOLS is set."""

    def program(name):
        if shutil.which(name) is None:
            (pytest.fail if os.environ.get("FOURFOLD_REQUIRE_TOOLS") else pytest.skip)(f"{name} is not on PATH")

    return program
