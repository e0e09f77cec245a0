"""The tables of the store. To change them, append a step; a released step is never edited."""

_CREATE = """
CREATE TABLE stations (
    name TEXT PRIMARY KEY,
    enrolled INTEGER NOT NULL, standby INTEGER NOT NULL, upstream TEXT, groups TEXT NOT NULL,
    template TEXT NOT NULL, configured INTEGER NOT NULL
);
CREATE TABLE latest (
    station TEXT PRIMARY KEY,
    time REAL NOT NULL, heard REAL NOT NULL, silent_after REAL NOT NULL, system TEXT, status TEXT NOT NULL,
    link TEXT NOT NULL, measurements TEXT NOT NULL, rest TEXT NOT NULL
);
-- What the alarm and drift logic has learnt about a station.
CREATE TABLE memory (station TEXT, topic TEXT, state BLOB NOT NULL, PRIMARY KEY (station, topic));

CREATE TABLE templates (id INTEGER PRIMARY KEY, body TEXT NOT NULL UNIQUE);
CREATE TABLE limits (
    id INTEGER PRIMARY KEY, station TEXT NOT NULL, since REAL NOT NULL,
    template INTEGER NOT NULL REFERENCES templates, baseline TEXT
);
CREATE INDEX limits_by_station ON limits (station);
CREATE TABLE baselines (station TEXT PRIMARY KEY, time REAL NOT NULL, who TEXT NOT NULL, body TEXT NOT NULL);

-- A layout names the columns of a packed row, and holds what a station's rows have in common.
CREATE TABLE layouts (id INTEGER PRIMARY KEY, body TEXT NOT NULL UNIQUE);
CREATE TABLE readings (
    station TEXT, time REAL, id BLOB,
    interval REAL NOT NULL, silenced INTEGER NOT NULL, watched INTEGER NOT NULL, no_signal TEXT,
    layout INTEGER NOT NULL REFERENCES layouts, data BLOB NOT NULL,
    PRIMARY KEY (station, time, id)
) WITHOUT ROWID;
CREATE UNIQUE INDEX readings_once ON readings (station, id);

-- Hours whose readings have changed since they were rolled up.
CREATE TABLE unrolled (station TEXT, start INTEGER, PRIMARY KEY (station, start)) WITHOUT ROWID;
CREATE INDEX unrolled_by_age ON unrolled (start);
-- A sealed roll-up has outlived its readings; any that arrive later get a second row beside it.
CREATE TABLE rollups (
    station TEXT NOT NULL, step INTEGER NOT NULL, start INTEGER NOT NULL,
    sealed INTEGER NOT NULL, made REAL NOT NULL,
    snapshots INTEGER NOT NULL, monitored REAL NOT NULL, no_signal REAL NOT NULL, silenced REAL NOT NULL,
    layout INTEGER NOT NULL REFERENCES layouts, data BLOB NOT NULL, histograms BLOB NOT NULL
);
CREATE INDEX rollups_by_station ON rollups (station, step, start);
CREATE INDEX rollups_by_age ON rollups (step, sealed, start, made);

CREATE TABLE error_counts (
    station TEXT, start INTEGER, measurement TEXT, errors REAL NOT NULL, bits INTEGER NOT NULL,
    PRIMARY KEY (station, start, measurement)
) WITHOUT ROWID;
CREATE INDEX error_counts_by_age ON error_counts (start);
CREATE TABLE totals (
    station TEXT, measurement TEXT, errors REAL NOT NULL, bits INTEGER NOT NULL, since REAL NOT NULL,
    PRIMARY KEY (station, measurement)
) WITHOUT ROWID;

CREATE TABLE snapshots (
    station TEXT NOT NULL, id TEXT NOT NULL, report BLOB, data BLOB NOT NULL, UNIQUE (station, id)
);
CREATE TABLE evidence (
    station TEXT, reason TEXT, time REAL, id TEXT, PRIMARY KEY (station, reason, time, id)
) WITHOUT ROWID;
CREATE INDEX evidence_by_age ON evidence (reason, time);
CREATE INDEX evidence_by_snapshot ON evidence (station, id);

CREATE TABLE alarms (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    station TEXT NOT NULL, kind TEXT NOT NULL, measurement TEXT NOT NULL,
    severity TEXT NOT NULL, peak TEXT NOT NULL, opened REAL NOT NULL, closed REAL, outcome TEXT,
    message TEXT NOT NULL, value REAL, "limit" REAL, crossing REAL,
    caused_by TEXT, accumulated INTEGER NOT NULL, contributors TEXT NOT NULL,
    acknowledged_at REAL, acknowledged_by TEXT, acknowledged_note TEXT,
    opening_evidence TEXT, closing_evidence TEXT,
    incident INTEGER, told INTEGER NOT NULL, changed REAL NOT NULL
);
CREATE INDEX alarms_by_closing ON alarms (closed);
CREATE INDEX alarms_by_station ON alarms (station, closed);
CREATE INDEX alarms_by_incident ON alarms (incident);
CREATE TABLE incidents (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    origin TEXT NOT NULL, family TEXT NOT NULL, severity TEXT NOT NULL,
    opened REAL NOT NULL, told_at REAL NOT NULL, reminded_at REAL NOT NULL, clear_since REAL
);

CREATE TABLE silences (
    station TEXT NOT NULL, start REAL NOT NULL, "end" REAL NOT NULL, who TEXT NOT NULL, note TEXT NOT NULL
);
CREATE INDEX silences_by_station ON silences (station, "end");
CREATE INDEX silences_by_end ON silences ("end");
CREATE TABLE actions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    time REAL NOT NULL, who TEXT NOT NULL, action TEXT NOT NULL, station TEXT NOT NULL, note TEXT NOT NULL
);
CREATE INDEX actions_by_station ON actions (station);
CREATE INDEX actions_by_age ON actions (time);

CREATE TABLE outbox (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    channel TEXT NOT NULL, queued_at REAL NOT NULL, payload TEXT NOT NULL
);
CREATE INDEX outbox_by_channel ON outbox (channel);
"""

MIGRATIONS: tuple[str, ...] = (_CREATE,)
"""A store's version is the number of these that it has had."""
