import pytest
from hypothesis import settings

import relkit

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def english(monkeypatch):
    monkeypatch.setenv("RELKIT_LANG", "en")
    yield
    relkit.set_language(None)
