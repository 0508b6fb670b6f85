"""Ray's Jobs API over plain HTTP.

Ray's own client would let RAY_ADDRESS or RAY_API_SERVER_ADDRESS overrule the address that it is given.
"""

import codecs
import hashlib
import io
import os
import re
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import requests

from bapray.errors import BaprayError, InputError
from bapray.results.store import without_secrets

_TIMEOUT = 30  # seconds without a byte to or from the head
_DOWNLOAD_SECONDS = 3600  # for a whole file; unless told, the head allows 30


class UnreachableError(BaprayError):
    pass


def _token() -> str | None:
    if token := os.environ.get("RAY_AUTH_TOKEN"):
        return token.strip()
    path = Path(os.environ.get("RAY_AUTH_TOKEN_PATH") or Path.home() / ".ray" / "auth_token")
    if not path.is_file():
        return None
    content = path.read_bytes()
    is_wide = content.startswith(codecs.BOM_UTF16_LE)  # as Windows PowerShell's `>` writes it
    return content.decode("utf-16" if is_wide else "utf-8-sig", errors="replace").strip()


class JobsApi:
    def __init__(self, address: str) -> None:
        address = address if "://" in address else f"http://{address}"
        self.name = without_secrets(address).rstrip("/")
        try:
            parts = urlsplit(address)
            if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
                raise ValueError(address)
        except ValueError:
            raise InputError(
                f"--address: {self.name} will not do; give the Jobs API, as http://host:8265"
            ) from None
        self._is_encrypted, self._token = parts.scheme == "https", _token()
        if self._token and not re.fullmatch(r"[!-~]+", self._token):
            raise InputError(
                "the Ray token holds spaces or special characters; set RAY_AUTH_TOKEN to the cluster's"
            )
        # Any answer but a refusal shows that the token is good.
        self._call("GET", "/api/jobs/bapray-probe")
        if "ray_version" not in self._call("GET", "/api/version").text:
            raise BaprayError(
                f"{self.name} answers, but is not Ray's Jobs API; that is usually on port 8265"
            )

    def _sign(self, request: Any) -> Any:
        request.headers["Authorization"] = f"Bearer {self._token}"
        return request

    def _call(self, method: str, route: str, **options: Any) -> Any:
        try:
            with requests.Session() as session:
                # A proxy would read the job and the token, unless it only passes on TLS.
                session.trust_env = self._is_encrypted
                response = session.request(
                    method,
                    self.name + route,
                    auth=self._sign if self._token else None,  # a header would yield to ~/.netrc
                    timeout=_TIMEOUT,
                    allow_redirects=False,
                    **options,
                )
        except requests.RequestException as error:
            proxies = "" if self._is_encrypted else " A proxy is used only for an https address."
            raise UnreachableError(
                f"no Ray Jobs API answers at {self.name} ({type(error).__name__}); check the address, that the "
                f"head is up, and any tunnel to it. The port is usually 8265.{proxies}"
            ) from None
        if response.status_code in (401, 403):
            problem = "refused the token" if self._token else "needs a token"
            raise BaprayError(
                f"the cluster at {self.name} {problem}; set RAY_AUTH_TOKEN to the cluster's token"
            )
        return response

    def job(self, job_id: str, route: str = "", method: str = "GET") -> Any:
        response = (
            self._call(method, f"/api/jobs/{job_id}{route}")
            if re.fullmatch(r"\w[\w-]*", job_id)
            else None
        )
        if response is None or response.status_code == 404:
            raise InputError(
                f"there is no job {job_id!r} at {self.name}; give the id that `submit` printed"
            )
        if response.status_code != 200:
            raise BaprayError(
                f"{self.name} answered {response.status_code} about {job_id}: {response.text[-300:]}"
            )
        return response.json()

    def jobs(self) -> list[Any]:
        """Empty if the head will not list them."""
        response = self._call("GET", "/api/jobs/")
        return list(response.json()) if response.status_code == 200 else []

    def upload(self, archive: bytes) -> str:
        """Gives the URI by which a job can name this zip file, for the next ten minutes."""
        name = f"_ray_pkg_{hashlib.sha256(archive).hexdigest()[:40]}.zip"
        route = f"/api/packages/gcs/{name}"
        # Asking is also what makes the head keep it until a job does.
        if self._call("GET", route).status_code != 200:
            # As a file, or the timeout would be for the whole upload.
            self._require_taken(self._call("PUT", route, data=io.BytesIO(archive)))
        return f"gcs://{name}"

    def start(self, **job: Any) -> None:
        self._require_taken(self._call("POST", "/api/jobs/", json=job))

    def _require_taken(self, response: Any) -> None:
        if response.status_code == 413:
            raise BaprayError(
                f"{self.name} refused an upload as too large; let the gateway before the head pass 100 MiB, "
                "reach the head through a tunnel, or keep the run in an object store"
            )
        if response.status_code != 200:
            raise BaprayError(
                f"{self.name} did not take the job ({response.status_code}): {response.text[-300:]}"
            )

    def log_file(self, node_id: str, name: str) -> bytes | None:
        """None if the node does not have it."""
        query = {"node_id": node_id, "filename": name, "lines": -1, "timeout": _DOWNLOAD_SECONDS}
        response = self._call("GET", "/api/v0/logs/file", params=query)
        return bytes(response.content) if response.status_code == 200 else None
