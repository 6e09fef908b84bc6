import ctypes
import sys
from types import SimpleNamespace

from PySide6.QtCore import QUrl

from gui import outside


def test_on_windows_excel_is_started_without_the_applications_dll_directory(monkeypatch):
    calls, plan = [], QUrl.fromLocalFile("plan.xlsx")
    kernel = SimpleNamespace(kernel32=SimpleNamespace(SetDllDirectoryW=calls.append))
    with monkeypatch.context() as patch:
        patch.setattr(outside, "QDesktopServices", SimpleNamespace(openUrl=calls.append))
        patch.setattr(ctypes, "windll", kernel, raising=False)
        patch.setattr(sys, "_MEIPASS", "_internal", raising=False)
        patch.setattr(sys, "platform", "win32")
        outside.open_outside(plan)
    assert calls == [None, plan, "_internal"]
