"""DuckDB: a table that is larger than the job's memory, so that it spills into the working directory."""

import json

import duckdb

ROWS = 40_000_000

database = duckdb.connect(config={"memory_limit": "150MB"})
database.execute("SET enable_progress_bar = false")
database.execute(f"CREATE TABLE numbers AS SELECT range AS n, hash(range) AS noise FROM range({ROWS})")
[(spilled,)] = database.execute("SELECT sum(size) FROM duckdb_temporary_files()").fetchall()
[(rows, total)] = database.execute("SELECT count(*), sum(n) FROM numbers WHERE noise = hash(n)").fetchall()
print(json.dumps({"rows": rows, "total": total, "spilled": spilled}))
