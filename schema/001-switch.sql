-- Format 1. Users query the views at the end; the tables are free to change in a later format.
--
-- Three declared types say how an integer is put into words:
--   BOOLEAN  0 or 1
--   MILLIS   milliseconds since 1970, UTC; 0 for never
--   LABEL    path << 48 | port << 28 | vpi << 16 | vci: all channels in OID order, then all paths

PRAGMA application_id = 0x43656c6c; -- "Cell"

-- State: what the fabric loads when it starts.

CREATE TABLE port (
	port INTEGER NOT NULL,
	partition_id INTEGER NOT NULL,
	status TEXT NOT NULL,
	session_number INTEGER NOT NULL,
	steady_session_number INTEGER NOT NULL,
	changed_at MILLIS NOT NULL,
	line TEXT NOT NULL,
	silent BOOLEAN NOT NULL,
	loopback_ends MILLIS NOT NULL,
	rate INTEGER NOT NULL,
	link_traps BOOLEAN NOT NULL,
	alias TEXT NOT NULL,
	PRIMARY KEY (port, partition_id)
) WITHOUT ROWID;

-- `vpi` is the VPI whose VCIs the row bounds, or -1 for the port's range of VPIs.
CREATE TABLE label_range (
	port INTEGER NOT NULL,
	vpi INTEGER NOT NULL,
	min_vpi INTEGER NOT NULL,
	max_vpi INTEGER NOT NULL,
	min_vci INTEGER NOT NULL,
	max_vci INTEGER NOT NULL,
	PRIMARY KEY (port, vpi)
) WITHOUT ROWID;

CREATE TABLE room (
	port INTEGER NOT NULL,
	partition_id INTEGER NOT NULL,
	id INTEGER NOT NULL,
	priority INTEGER NOT NULL,
	weight INTEGER NOT NULL,
	packet_discard BOOLEAN NOT NULL,
	frame_scheduling BOOLEAN NOT NULL,
	vc_merging BOOLEAN NOT NULL,
	weighted BOOLEAN NOT NULL,
	size INTEGER NOT NULL,
	threshold INTEGER NOT NULL,
	PRIMARY KEY (port, partition_id, id)
) WITHOUT ROWID;

CREATE TABLE class (
	partition_id INTEGER NOT NULL,
	id INTEGER NOT NULL,
	port INTEGER NOT NULL,
	out_port INTEGER NOT NULL,
	weight INTEGER NOT NULL,
	room INTEGER NOT NULL,
	excess_room INTEGER NOT NULL,
	policer JSON NOT NULL,
	regulator JSON NOT NULL,
	PRIMARY KEY (partition_id, id)
) WITHOUT ROWID;

CREATE TABLE descriptor (
	id INTEGER PRIMARY KEY,
	active BOOLEAN NOT NULL,
	type INTEGER NOT NULL,
	parameter1 INTEGER NOT NULL,
	parameter2 INTEGER NOT NULL,
	parameter3 INTEGER NOT NULL,
	parameter4 INTEGER NOT NULL,
	parameter5 INTEGER NOT NULL,
	service_category INTEGER NOT NULL,
	frame_discard BOOLEAN NOT NULL
);

CREATE TABLE link (
	label LABEL PRIMARY KEY,
	active BOOLEAN NOT NULL,
	admin_up BOOLEAN NOT NULL,
	receive_descriptor INTEGER NOT NULL,
	transmit_descriptor INTEGER NOT NULL,
	cast_type INTEGER NOT NULL,
	changed_at MILLIS NOT NULL
) WITHOUT ROWID;

CREATE TABLE cross_connect (
	id INTEGER NOT NULL,
	low LABEL NOT NULL,
	high LABEL NOT NULL,
	active BOOLEAN NOT NULL,
	admin_up BOOLEAN NOT NULL,
	changed_at MILLIS NOT NULL,
	PRIMARY KEY (id, low, high)
) WITHOUT ROWID;
CREATE INDEX cross_connect_by_low ON cross_connect (low);
CREATE INDEX cross_connect_by_high ON cross_connect (high);

CREATE TABLE branch (
	input LABEL NOT NULL,
	output LABEL NOT NULL,
	id INTEGER NOT NULL,
	origin INTEGER NOT NULL, -- origin.id
	partition_id INTEGER NOT NULL,
	cross_connect INTEGER NOT NULL,
	service INTEGER NOT NULL, -- identifier << 4 | mark congestion << 3 | service_kind.id
	flow JSON, -- for the kind `flow`
	created_at MILLIS NOT NULL,
	created_by INTEGER NOT NULL, -- word.id
	PRIMARY KEY (input, output)
) WITHOUT ROWID;
CREATE INDEX branch_by_output ON branch (output, input);
CREATE INDEX branch_by_cross_connect ON branch (input >> 48, cross_connect, input, output);

-- What live branches had sent at the last clean stop. Each row maps a few branches' ids to their
-- counts, because a row for each of a million would not be written in the time that a stop has.
CREATE TABLE saved_cells (first_branch INTEGER PRIMARY KEY, counts JSON NOT NULL);

CREATE TABLE setting (name TEXT PRIMARY KEY, value INTEGER NOT NULL) WITHOUT ROWID;

-- One row. It holds only what no other table shows, so that a setup's commit leaves it alone.
CREATE TABLE mark (
	running BOOLEAN NOT NULL, -- still set after a crash
	last_branch INTEGER NOT NULL, -- the highest id of a deleted branch
	last_event INTEGER NOT NULL,
	last_time MILLIS NOT NULL, -- of history that is newer than the log's last row: see log_end
	pruned_id INTEGER NOT NULL, -- the log up to here is folded into the baseline
	pruned_until TEXT -- the time of that row
);
INSERT INTO mark VALUES (0, 0, 0, 0, 0, NULL);

-- History. Its times are the views' own text, so that a query by time can use an index.

CREATE TABLE origin (id INTEGER PRIMARY KEY, name TEXT NOT NULL);
INSERT INTO origin VALUES (0, 'gsmp'), (1, 'snmp'), (2, 'cli'), (3, 'config'), (4, 'fabric');

CREATE TABLE service_kind (id INTEGER PRIMARY KEY, name TEXT NOT NULL);
INSERT INTO service_kind
VALUES (0, 'room'), (1, 'profile'), (2, 'descriptor'), (3, 'flow'), (4, 'default');

-- Actors, verbs and results, each spelled once.
CREATE TABLE word (id INTEGER PRIMARY KEY, text TEXT NOT NULL UNIQUE);

CREATE TABLE log (
	id INTEGER PRIMARY KEY, -- without gaps
	time TEXT NOT NULL,
	actor INTEGER NOT NULL, -- word.id, as are the next three
	action INTEGER NOT NULL,
	command INTEGER,
	result INTEGER NOT NULL,
	gsmp_transaction INTEGER,
	partition_id INTEGER NOT NULL,
	port INTEGER,
	in_port INTEGER,
	in_vpi INTEGER,
	in_vci INTEGER,
	out_port INTEGER,
	out_vpi INTEGER,
	out_vci INTEGER,

	-- A branch, as it is afterwards or as it was when deleted.
	branch INTEGER,
	effect INTEGER, -- 1 added, 0 changed, -1 deleted
	origin INTEGER,
	cross_connect INTEGER,
	service INTEGER,
	flow JSON,

	-- A deleted branch's lifetime.
	created_at MILLIS,
	created_by INTEGER,
	cells INTEGER,

	-- Any other row, whole. `state` names its table if the row is state, which can be replayed.
	state TEXT,
	before JSON,
	after JSON,

	detail TEXT,
	clock_time TEXT, -- what the clock said, if it had stepped back
	count INTEGER, -- NULL for 1
	last_time TEXT -- of the last that was counted
);
CREATE INDEX log_by_time ON log (time);

-- Each run of 8,192 rows has its own stretch of these indexes, so a commit touches only their last
-- few pages however its labels are scattered. A query seeks once in each run: SQLite calls that a
-- skip-scan, and chooses it because of the statistics below.
CREATE INDEX log_by_input ON log (id >> 13, in_port, in_vpi, in_vci);
CREATE INDEX log_by_output ON log (id >> 13, out_port, out_vpi, out_vci);

ANALYZE sqlite_schema;
INSERT INTO sqlite_stat1 VALUES
	('log', 'log_by_time', '1000000 2'),
	('log', 'log_by_input', '1000000 8192 2048 256 1'),
	('log', 'log_by_output', '1000000 8192 2048 256 1');
ANALYZE sqlite_schema;

-- The state that the pruned part of the log led to. Replay starts here.
CREATE TABLE baseline (
	state TEXT NOT NULL,
	value JSON NOT NULL,
	PRIMARY KEY (state, value)
) WITHOUT ROWID;

CREATE TABLE baseline_branch (
	id INTEGER PRIMARY KEY,
	input LABEL NOT NULL,
	output LABEL NOT NULL,
	origin INTEGER NOT NULL,
	partition_id INTEGER NOT NULL,
	cross_connect INTEGER NOT NULL,
	service INTEGER NOT NULL,
	flow JSON
);

CREATE TABLE event (
	id INTEGER PRIMARY KEY,
	time MILLIS NOT NULL,
	event TEXT NOT NULL,
	port INTEGER NOT NULL,
	partition_id INTEGER NOT NULL,
	session_number INTEGER NOT NULL,
	steady_session_number INTEGER NOT NULL,
	sequence INTEGER NOT NULL,
	vpi INTEGER NOT NULL,
	vci INTEGER NOT NULL,
	count INTEGER NOT NULL,
	reportable BOOLEAN NOT NULL
);

CREATE TABLE session (
	id INTEGER PRIMARY KEY,
	listener TEXT NOT NULL,
	partition_id INTEGER NOT NULL,
	controller TEXT NOT NULL,
	peer TEXT NOT NULL,
	version TEXT NOT NULL,
	opened_at MILLIS NOT NULL,
	closed_at MILLIS NOT NULL,
	close_reason TEXT NOT NULL,
	sent INTEGER NOT NULL,
	received INTEGER NOT NULL,
	failures_sent INTEGER NOT NULL,
	failures_received INTEGER NOT NULL
);
CREATE INDEX session_by_end ON session (closed_at);

-- One row: the last id that the log has used, and the time that history has reached.
CREATE VIEW log_end AS
SELECT ifnull((SELECT max(id) FROM log), pruned_id) AS id,
	max(last_time, ifnull((SELECT unixepoch(time) * 1000 + substr(time, 21, 3)
		FROM log ORDER BY id DESC LIMIT 1), 0)) AS time
FROM mark;

-- The log's rows about branches, in the terms of the branch table.
CREATE VIEW log_branch AS
SELECT id AS log_id, effect, branch AS id,
	(in_vci IS NULL) << 48 | (in_port << 28) | (in_vpi << 16) | ifnull(in_vci, 0) AS input,
	(out_vci IS NULL) << 48 | (out_port << 28) | (out_vpi << 16) | ifnull(out_vci, 0) AS output,
	origin, partition_id, cross_connect, service, flow
FROM log WHERE branch IS NOT NULL;

-- The log, with a branch's values in words.
CREATE VIEW log_worded AS
SELECT *, json_patch('{}', json_object(
	'origin', (SELECT name FROM origin WHERE id = log.origin),
	'cross_connect', cross_connect,
	'service', (SELECT name FROM service_kind WHERE id = service & 7)
		|| iif(flow IS NULL, ' ' || (service >> 4), ''),
	'mark_congestion', iif(service & 8, json('true'), NULL),
	'flow', json(flow),
	'cells', cells)) AS branch_values
FROM log;

-- The branch table, likewise.
CREATE VIEW branch_worded AS
SELECT *, json_patch('{}', json_object(
	'origin', (SELECT name FROM origin WHERE id = branch.origin),
	'cross_connect', cross_connect,
	'service', (SELECT name FROM service_kind WHERE id = service & 7)
		|| iif(flow IS NULL, ' ' || (service >> 4), ''),
	'mark_congestion', iif(service & 8, json('true'), NULL),
	'flow', json(flow))) AS branch_values
FROM branch;

-- The views for users.

CREATE VIEW ports AS
SELECT port, status, line, session_number, nullif(rate, 0) AS rate, alias,
	strftime('%Y-%m-%dT%H:%M:%fZ', changed_at / 1000.0, 'unixepoch') AS changed_at
FROM port WHERE partition_id = 0;

CREATE VIEW branches AS
SELECT input >> 28 & 0xfffff AS in_port, input >> 16 & 0xfff AS in_vpi,
	iif(input >> 48, NULL, input & 0xffff) AS in_vci,
	output >> 28 & 0xfffff AS out_port, output >> 16 & 0xfff AS out_vpi,
	iif(output >> 48, NULL, output & 0xffff) AS out_vci,
	(SELECT name FROM origin WHERE id = branch_worded.origin) AS origin,
	partition_id, cross_connect,
	branch_values ->> 'service' AS service, flow,
	strftime('%Y-%m-%dT%H:%M:%fZ', created_at / 1000.0, 'unixepoch') AS created_at,
	(SELECT text FROM word WHERE id = created_by) AS created_by,
	id AS branch_id
FROM branch_worded;

CREATE VIEW audit AS
SELECT id, time,
	(SELECT text FROM word WHERE id = actor) AS actor,
	(SELECT text FROM word WHERE id = log_worded.action) AS action,
	(SELECT text FROM word WHERE id = result) AS result,
	in_port, in_vpi, in_vci, out_port, out_vpi, out_vci, port, partition_id,
	(SELECT text FROM word WHERE id = command) AS command,
	gsmp_transaction,
	iif(effect = -1, branch_values, before) AS before,
	iif(effect >= 0, branch_values, after) AS after,
	detail, ifnull(count, 1) AS count, last_time, clock_time, branch AS branch_id
FROM log_worded;

CREATE VIEW branch_history AS
SELECT in_port, in_vpi, in_vci, out_port, out_vpi, out_vci,
	strftime('%Y-%m-%dT%H:%M:%fZ', created_at / 1000.0, 'unixepoch') AS created_at,
	(SELECT text FROM word WHERE id = created_by) AS created_by,
	time AS deleted_at,
	(SELECT text FROM word WHERE id = actor) AS deleted_by,
	cells,
	(SELECT name FROM origin WHERE id = log.origin) AS origin,
	partition_id, branch AS branch_id
FROM log WHERE effect = -1
UNION ALL
SELECT in_port, in_vpi, in_vci, out_port, out_vpi, out_vci, created_at, created_by, NULL, NULL,
	ifnull((SELECT counts ->> ('$."' || branch_id || '"') FROM saved_cells
		WHERE first_branch <= branch_id ORDER BY first_branch DESC LIMIT 1), 0),
	origin, partition_id, branch_id
FROM branches;

CREATE VIEW events AS
SELECT id, strftime('%Y-%m-%dT%H:%M:%fZ', time / 1000.0, 'unixepoch') AS time, port, event,
	partition_id, session_number, sequence,
	iif(event = 'invalid-label', vpi, NULL) AS vpi,
	iif(event = 'invalid-label', vci, NULL) AS vci,
	count
FROM event;

CREATE VIEW sessions AS
SELECT controller, version,
	strftime('%Y-%m-%dT%H:%M:%fZ', opened_at / 1000.0, 'unixepoch') AS opened_at,
	strftime('%Y-%m-%dT%H:%M:%fZ', nullif(closed_at, 0) / 1000.0, 'unixepoch') AS closed_at,
	nullif(close_reason, '') AS close_reason,
	listener, partition_id, peer, sent, received, failures_sent, failures_received, id
FROM session;
