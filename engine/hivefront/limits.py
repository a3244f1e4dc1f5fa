"""The most that a file may hold, in bytes. An archive's limit holds for what it unpacks to."""

MAX_TOML_BYTES = 200_000
MAX_PYTHON_BYTES = 2_000_000
MAX_TABLE_BYTES = 20_000_000
MAX_TABLE_CELLS = MAX_TABLE_BYTES // 8  # of a file that is not text
MAX_WORKBOOK_BYTES = 100_000_000
MAX_WORKSPACE_BYTES = 2_000_000_000
MAX_WORKSPACE_JSON_BYTES = 50_000_000
