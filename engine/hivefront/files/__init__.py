"""Reading and writing Hivefront's files."""

from hivefront.files.atomic import atomic_write, write_text
from hivefront.files.commands import command_for, python_for
from hivefront.files.csv_export import front_rows, table_text, write_front, write_table
from hivefront.files.design_import import read_designs
from hivefront.files.front_import import ImportedFront, import_front, read_front
from hivefront.files.study_record import SavedStudy
from hivefront.files.workspace import Overlay, SavedRun, Workspace
from hivefront.files.workspace_reader import read_workspace
from hivefront.files.workspace_writer import write_workspace
from hivefront.limits import MAX_PYTHON_BYTES, MAX_TOML_BYTES
from hivefront.text import duration_text, parse_toml, read_text

__all__ = [
    "MAX_PYTHON_BYTES",
    "MAX_TOML_BYTES",
    "ImportedFront",
    "Overlay",
    "SavedRun",
    "SavedStudy",
    "Workspace",
    "atomic_write",
    "command_for",
    "duration_text",
    "front_rows",
    "import_front",
    "parse_toml",
    "python_for",
    "read_designs",
    "read_front",
    "read_text",
    "read_workspace",
    "table_text",
    "write_front",
    "write_table",
    "write_text",
    "write_workspace",
]
