"""Reading zip archives safely, even if their directory states false sizes."""

import zipfile

from hivefront.errors import InputError
from hivefront.text import size_text


def check_size(archive: zipfile.ZipFile, limit_bytes: int) -> None:
    if sum(member.file_size for member in archive.infolist()) > limit_bytes:
        raise InputError(f"it unpacks to more than the limit of {size_text(limit_bytes)}.")


def read_member(archive: zipfile.ZipFile, name: str) -> bytes:
    """Unpack at most the declared size. `ZipFile.read` would unpack everything first."""
    member = archive.getinfo(name)
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile(name)  # the other methods cannot be limited in size
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)
