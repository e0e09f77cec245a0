import uuid

import pytest

from tests.support.influx import Influxd


@pytest.fixture(scope="session")
def influxd(tmp_path_factory):
    with Influxd(tmp_path_factory.mktemp("influxd"), max_body=100_000) as server:
        yield server


@pytest.fixture
def database(influxd):
    name = f"test {uuid.uuid4().hex}"
    influxd.query(f'CREATE DATABASE "{name}"')
    return name
