from tests.support.influx import Influxd
from tests.support.processes import eventually


def test_with_one_of_two_collectors_killed_influxdb_gets_each_snapshot_once(network):
    influxd = network.enter_context(Influxd(network.folder))
    first, second = (network.collector(name, influxd.table()) for name in ("first", "second"))
    network.enrol(first, settings="timeout_seconds = 1")
    network.enrol(second, join=True)
    first.start()
    second.start()
    probe = network.playing()
    eventually(first.ids)
    first.kill()
    network.take_more(3)
    network.await_delivery(first, second)
    assert second.ids()

    first.start()
    before = len(first.ids())
    eventually(lambda: len(first.ids()) > before)
    network.finish(probe)

    # One that was stored but not yet acknowledged at the kill is in both stores, as the same point.
    records = {record.id: record for collector in (first, second) for record in collector.records()}
    network.assert_exactly_once(list(records))
    assert all(len(ids) == len(set(ids)) for ids in (first.ids(), second.ids()))
    points = eventually(
        lambda: (
            (rows := influxd.query("SELECT bar_amplitude FROM vits")) and len(rows) >= len(records) and rows
        )
    )
    assert len(points) == len(records)
