"""The worker at PPLS_KAFKA_BOOTSTRAP_SERVERS."""
import os

import pytest


@pytest.fixture(scope="session")
def servers():
    return os.environ["PPLS_KAFKA_BOOTSTRAP_SERVERS"]
