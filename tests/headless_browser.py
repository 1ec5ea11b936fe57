"""Drives Chromium over its DevTools pipe, with the network switched off."""

import itertools
import json
import os
import select
import shutil
import subprocess

CHROMIUM = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --remote-debugging-pipe --window-size=1400,1000"
)
_SETTLED = """new Promise((resolve) => setInterval(() => {
    const main = document.querySelector("main");
    if (document.readyState === "complete" && main.ariaBusy !== "true") resolve();
}, 20))"""


class Browser:
    def __init__(self, profile):
        flags = [
            *_FLAGS.split(),
            f"--user-data-dir={profile}",
            "--host-resolver-rules=MAP * ~NOTFOUND",
        ]
        flags += ["--no-sandbox"] * (os.geteuid() == 0)
        # The pipe is on descriptors 3 and 4.
        self._process = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 >/dev/null 2>&1 </dev/null', "sh", CHROMIUM, *flags],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
        )
        self._ids, self._unread, self._session, self.events = itertools.count(1), b"", {}, []
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")
        speeds = {"latency": 0, "downloadThroughput": 0, "uploadThroughput": 0}
        self.call("Network.emulateNetworkConditions", offline=True, **speeds)

    def call(self, method, **params):
        number = next(self._ids)
        request = {"id": number, "method": method, "params": params, **self._session}
        self._process.stdin.write(json.dumps(request).encode() + b"\0")
        while (message := self._receive()).get("id") != number:
            pass
        assert "error" not in message, message
        return message["result"]

    def _receive(self):
        while b"\0" not in self._unread:
            assert select.select([self._process.stdout], [], [], 120)[0], "Chromium is silent"
            chunk = self._process.stdout.read(1 << 20)
            assert chunk, "Chromium has quit"
            self._unread += chunk
        text, _, self._unread = self._unread.partition(b"\0")
        message = json.loads(text)
        self.events += [message] * ("method" in message)
        return message

    def open(self, path):
        self.events.clear()
        self.call("Page.navigate", url=path.as_uri())
        while not self._seen("Page.loadEventFired"):
            self._receive()
        self.evaluate(_SETTLED)

    def evaluate(self, expression):
        flags = {"returnByValue": True, "awaitPromise": True}
        answer = self.call("Runtime.evaluate", expression=expression, **flags)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def each(self, selector, expression="e.textContent"):
        found = f"[...document.querySelectorAll({json.dumps(selector)})]"
        return self.evaluate(f"{found}.map((e) => {expression})")

    def act(self, selector, expression="e.click()"):
        """Do something to the elements, and wait until the charts are drawn again."""
        assert self.each(selector, expression), f"nothing matches {selector}"
        self.evaluate(_SETTLED)

    def choose(self, selector, value):
        self.act(selector, f"(e.value = {json.dumps(value)}, e.dispatchEvent(new Event('change')))")

    def complaints(self):
        """Whatever reached the console, and every request for anything but the page."""
        kinds = ("Runtime.consoleAPICalled", "Runtime.exceptionThrown", "Log.entryAdded")
        urls = [sent["request"]["url"] for sent in self._seen("Network.requestWillBeSent")]
        return self._seen(*kinds) + [url for url in urls[1:] if not url.startswith("data:")]

    def _seen(self, *methods):
        return [event["params"] for event in self.events if event["method"] in methods]

    def close(self):
        self._process.terminate()
        self._process.communicate(timeout=60)
