"""A real Home Assistant process on loopback, and its REST API."""

from collections.abc import Callable
from contextlib import suppress
import json
from pathlib import Path
import subprocess
import time
from typing import Any
from urllib.parse import urlencode
from urllib.request import ProxyHandler, Request, build_opener

USERNAME = PASSWORD = "demo"
# Home Assistant exits with this when it wants to be started again.
RESTART = 100

_FLOW = "config/config_entries/flow"
_OPENER = build_opener(ProxyHandler({}))


def wait_for[T](check: Callable[[], T], what: str, seconds: float = 120) -> T:
    """Return the first true result of a check that may not connect at first."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(OSError):
            if result := check():
                return result
        time.sleep(0.2)
    raise TimeoutError(f"Gave up waiting for {what}")


class Instance:
    """One configuration folder, and the process that runs it."""

    process: subprocess.Popen[bytes]

    def __init__(self, python: str, folder: Path, port: int, config: str = "") -> None:
        """Write an empty configuration, with any YAML that is given."""
        self._python = python
        self.folder = folder
        self.url = f"http://127.0.0.1:{port}"
        self.log = folder / "output.log"
        self._token: str | None = None
        self._grant: dict[str, str] | None = None
        (folder / ".storage").mkdir(parents=True)
        # The editors save to these.
        for name, empty in (("automation", "[]"), ("scene", "[]"), ("script", "{}")):
            (folder / f"{name}s.yaml").write_text(empty)
            config += f"{name}: !include {name}s.yaml\n"
        (folder / "configuration.yaml").write_text(
            f"homeassistant:\n  name: LG Serial\n  country: GB\nfrontend:\n{config}"
        )
        # `http:` in YAML is only a trial, after which every interface is opened.
        http = {
            "server_host": ["127.0.0.1"],
            "server_port": port,
            "cors_allowed_origins": [],
            "login_attempts_threshold": -1,
            "ip_ban_enabled": True,
            "ssl_profile": "modern",
            "use_x_frame_options": True,
        }
        self._store(
            "http", 2, {"stable": http, "pending": None, "yaml_migration_done": True}
        )
        self._store("core.network", 1, {"configured_adapters": ["lo"]})
        # These steps would add weather, radio and other internet services.
        self._store(
            "onboarding", 4, {"done": ["core_config", "analytics", "integration"]}
        )

    def _store(self, key: str, version: int, data: dict[str, Any]) -> None:
        content = {"version": version, "key": key, "data": data}
        (self.folder / ".storage" / key).write_text(json.dumps(content))

    def start(self) -> None:
        """Start the process and wait until it runs. The first start makes the login."""
        # An access token lasts half an hour, so each start gets a new one.
        self._token = None
        with self.log.open("ab") as log:
            # In its own session, Ctrl-C reaches it once, through `stop`.
            self.process = subprocess.Popen(
                [self._python, "-m", "homeassistant", "-c", self.folder, "--skip-pip"],
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        wait_for(self._is_running, "Home Assistant to start")

    def stop(self) -> None:
        """Stop the process, if there is one."""
        if hasattr(self, "process"):
            self.process.terminate()
            try:
                self.process.wait(60)
            except subprocess.TimeoutExpired:
                self.process.kill()
                self.process.wait()

    def api(
        self, path: str, body: dict[str, Any] | None = None, method: str | None = None
    ) -> Any:
        """By default GET from the API, or POST if there is a body."""
        data = None if body is None else json.dumps(body).encode()
        headers = {"Authorization": f"Bearer {self._token}"} if self._token else {}
        return self._fetch(
            Request(f"{self.url}/api/{path}", data, headers, method=method)
        )

    def submit(self, step: Any, answers: dict[str, Any], kind: str = _FLOW) -> Any:
        """Submit a flow's form, and return the next one once any progress is over."""
        step = self.api(flow := f"{kind}/{step['flow_id']}", answers)
        while step["type"] == "progress":
            time.sleep(0.2)
            step = self.api(flow)
        return step

    def flow(self, domain: str, *forms: dict[str, Any], **context: str) -> Any:
        """Start a config flow, submit these forms, and return what follows them."""
        step = self.api(_FLOW, {"handler": domain, **context})
        for answers in forms:
            step = self.submit(step, answers)
        return step

    def render(self, expression: str) -> Any:
        """Return the value of a template expression."""
        return self.api("template", {"template": f"{{{{ {expression} | to_json }}}}"})

    def _fetch(self, request: Request) -> Any:
        with _OPENER.open(request, timeout=60) as response:
            return json.load(response)

    def _is_running(self) -> bool:
        if self.process.poll() is not None:
            raise RuntimeError(
                f"Home Assistant exited:\n{self.log.read_text()[-3000:]}"
            )
        self._token = self._token or self._log_in()
        return bool(self.api("core/state")["state"] == "RUNNING")

    def _log_in(self) -> str:
        client = {"client_id": f"{self.url}/"}
        if self._grant is None:
            user = {
                "name": "Demo",
                "username": USERNAME,
                "password": PASSWORD,
                "language": "en",
            }
            code = self.api("onboarding/users", user | client)["auth_code"]
            self._grant = {"grant_type": "authorization_code", "code": code}
        form = urlencode(self._grant | client).encode()
        tokens = self._fetch(Request(f"{self.url}/auth/token", form))
        if "refresh_token" in tokens:
            self._grant = {
                "grant_type": "refresh_token",
                "refresh_token": tokens["refresh_token"],
            }
        return str(tokens["access_token"])
