import threading

import pytest
from PySide6.QtCore import QCoreApplication, QSettings, Qt

from hivefront_gui.theme import themes

QCoreApplication.setAttribute(Qt.ApplicationAttribute.AA_ShareOpenGLContexts)


@pytest.fixture(autouse=True)
def isolated_app(qapp, tmp_path, monkeypatch):
    """Keep settings and data out of the user's folders, and fail a test that leaks a thread."""
    qapp.setOrganizationName("hivefront-tests")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "ini"))
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    themes.apply(dark=False)
    before = set(threading.enumerate())
    yield
    for thread in set(threading.enumerate()) - before:
        thread.join(30)
        assert not thread.is_alive(), f"{thread.name} outlived its test"
