import pytest

from tests.support.network import Network


@pytest.fixture
def network(tmp_path):
    with Network(tmp_path) as made:
        yield made


@pytest.fixture
def collector(network):
    """Running, with the station enrolled."""
    made = network.collector()
    network.enrol(made)
    return made.start()
