"""A headless Chromium for local files, driven through its DevTools pipe."""

import base64
import json
import os
import shutil
import subprocess
import sys
import time

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
WHY_NOT = (
    None if CHROMIUM and os.name == "posix" else "Chromium is not on the path of a POSIX system"
)
_FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--remote-debugging-pipe",
]
# Chromium reads orders from descriptor 3 and answers on 4.
_LAUNCHER = """import os, sys
os.dup2(0, 3)
os.dup2(1, 4)
os.dup2(2, 1)
os.execv(sys.argv[1], sys.argv[1:])"""
_PATIENCE = 120  # seconds


class Browser:
    """`errors` has the page's exceptions, and `requests` the addresses that it has asked for."""

    def __init__(self, folder):
        flags = [*_FLAGS, f"--user-data-dir={folder / 'profile'}"]
        if os.geteuid() == 0:
            flags.append("--no-sandbox")  # without which it refuses to run as root
        self._process = subprocess.Popen(
            [sys.executable, "-c", _LAUNCHER, CHROMIUM, *flags, "about:blank"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        self._unread = b""
        self._orders = 0
        self._session = {}
        self.errors = []
        self.requests = []
        self.send("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(folder))
        target = self.send("Target.createTarget", url="about:blank")["targetId"]
        self._session = self.send("Target.attachToTarget", targetId=target, flatten=True)
        self.send("Runtime.enable")
        self.send("Network.enable")

    def close(self):
        self._session = {}
        self._write("Browser.close", {})
        self._process.communicate(timeout=_PATIENCE)

    def send(self, method, **parameters):
        self._write(method, parameters)
        while (message := self._read()).get("id") != self._orders:
            if message.get("method") == "Runtime.exceptionThrown":
                self.errors.append(message["params"])
            elif message.get("method") == "Network.requestWillBeSent":
                self.requests.append(message["params"]["request"]["url"][:200])
        assert "error" not in message, message
        return message["result"]

    def value(self, expression):
        answer = self.send("Runtime.evaluate", expression=expression, returnByValue=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def wait(self, condition):
        deadline = time.monotonic() + _PATIENCE
        while not condition():
            assert time.monotonic() < deadline and not self.errors, self.errors
            time.sleep(0.02)

    def open(self, path, width, height, still=True):
        size = {"width": width, "height": height}
        self.send(
            "Emulation.setDeviceMetricsOverride", deviceScaleFactor=1, mobile=width < 600, **size
        )
        motion = {"name": "prefers-reduced-motion", "value": "reduce" if still else "no-preference"}
        self.send("Emulation.setEmulatedMedia", features=[motion])
        self.value("window.isOld = true")
        self.send("Page.navigate", url=path.as_uri())
        self.wait(lambda: self.value("!window.isOld && !!document.querySelector('canvas, li')"))

    def text(self, selector="#text"):
        return self.value(f"document.querySelector({selector!r}).textContent")

    def box(self, selector):
        """Scroll to an element, and return its left, top, width and height."""
        return self.value(
            f"{{ const found = [...document.querySelectorAll({selector!r})].at(-1);"
            "found.scrollIntoView({block: 'center'}); const box = found.getBoundingClientRect();"
            "[box.x, box.y, box.width, box.height] }"
        )

    def click(self, selector, across=0.5, down=0.5):
        left, top, width, height = self.box(selector)
        place = {"x": left + across * width, "y": top + down * height}
        for kind, held in (("mousePressed", 1), ("mouseReleased", 0)):
            self.send(
                "Input.dispatchMouseEvent",
                type=kind,
                button="left",
                buttons=held,
                clickCount=1,
                **place,
            )

    def press(self, key):
        codes = {"ArrowLeft": 37, "ArrowRight": 39}  # a slider goes by these
        for kind in ("keyDown", "keyUp"):
            self.send(
                "Input.dispatchKeyEvent",
                type=kind,
                key=key,
                windowsVirtualKeyCode=codes.get(key, 0),
            )

    def screenshot(self):
        return base64.b64decode(self.send("Page.captureScreenshot")["data"])

    def _write(self, method, parameters):
        self._orders += 1
        order = {"id": self._orders, "method": method, "params": parameters, **self._session}
        self._process.stdin.write(json.dumps(order).encode() + b"\0")
        self._process.stdin.flush()

    def _read(self):
        while b"\0" not in self._unread:
            data = self._process.stdout.read1()
            assert data, "Chromium has ended"
            self._unread += data
        message, _, self._unread = self._unread.partition(b"\0")
        return json.loads(message)
