"""What the window needs beyond the public names. These may change in any release."""

from hivefront.files.atomic import file_stamp
from hivefront.files.model_changes import changed_files
from hivefront.runs.start_designs import designs_from

__all__ = [
    "changed_files",
    "designs_from",
    "file_stamp",
]
