"""Reading and writing Hivefront's files."""

from hivefront.files.atomic import atomic_write, write_text
from hivefront.files.csv_export import front_rows, table_text, write_front, write_table
from hivefront.text import read_text

__all__ = [
    "atomic_write",
    "front_rows",
    "read_text",
    "table_text",
    "write_front",
    "write_table",
    "write_text",
]
