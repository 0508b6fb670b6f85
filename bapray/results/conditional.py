"""One object, written only if it is still as it was read. pyarrow's file systems cannot do that.

Each store is reached through its maker's library, which looks for credentials where pyarrow's copy of the maker's
C++ library does. Endpoints and keys are taken from pyarrow, so that a URI means the same to both.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, Protocol
from urllib.parse import quote

_TIMEOUT = 5  # seconds, so that a lease is renewed before others think it abandoned
_CONFLICTS = (404, 409, 412)  # gone, being written, or changed


class Version(NamedTuple):
    content: bytes
    tag: str | None = None  # by which the store knows it


class UnavailableError(Exception):
    """The store has no conditional writes, or the library cannot reach it."""


class Conditional(Protocol):
    """A write or deletion whose condition fails does nothing; a read shows who has won."""

    def read(self) -> Version | None: ...

    def write(self, content: bytes, tag: str | None) -> None:
        """Without a tag, only if there is no such object."""

    def delete(self, tag: str) -> None: ...


def conditional(files: Any, path: str) -> Conditional | None:
    """For a path in one of pyarrow's file systems."""
    kinds: dict[str, Callable[..., Conditional]] = {"s3": _S3, "gcs": _Google, "abfs": _Azure}
    if files.type_name not in kinds:
        return None
    bucket, _, key = path.partition("/")
    try:
        options = files.__reduce__()[1][0]  # the arguments that would build it again
        return kinds[files.type_name](options, bucket, key)
    except Exception:  # a library that is missing, or that finds no credentials
        return None


@contextmanager
def _unless_unavailable() -> Iterator[None]:
    """The libraries' errors have no common base."""
    try:
        yield
    except Exception as error:
        raise UnavailableError from error


class _S3:
    def __init__(self, options: dict[str, Any], bucket: str, key: str) -> None:
        from botocore import UNSIGNED
        from botocore.config import Config
        from botocore.session import Session

        endpoint = options["endpoint_override"]
        if endpoint and "://" not in endpoint:
            endpoint = f"{options['scheme']}://{endpoint}"
        is_by_path = endpoint and not options.get("force_virtual_addressing")
        self._object = {"Bucket": bucket, "Key": key}
        self._client = Session().create_client(
            "s3",
            region_name=options["region"] or None,
            endpoint_url=endpoint or None,
            verify=options.get("tls_ca_file_path") or None,
            aws_access_key_id=options["access_key"] or None,
            aws_secret_access_key=options["secret_key"] or None,
            aws_session_token=options["session_token"] or None,
            config=Config(
                signature_version=UNSIGNED if options["anonymous"] else None,
                s3={"addressing_style": "path" if is_by_path else "auto"},
                ignore_configured_endpoint_urls=True,  # pyarrow has settled the endpoint
                request_checksum_calculation="when_required",  # which other makers' stores refuse
                connect_timeout=_TIMEOUT,
                read_timeout=_TIMEOUT,
                retries={"mode": "standard", "total_max_attempts": 2},
            ),
        )

    def _call(self, method: str, harmless: tuple[int, ...], **arguments: Any) -> Any:
        with _unless_unavailable():
            try:
                return getattr(self._client, method)(**self._object, **arguments)
            except self._client.exceptions.ClientError as error:
                if error.response["ResponseMetadata"]["HTTPStatusCode"] not in harmless:
                    raise
        return None

    def read(self) -> Version | None:
        found = self._call("get_object", (404,))
        with _unless_unavailable():
            return Version(found["Body"].read(), found["ETag"]) if found else None

    def write(self, content: bytes, tag: str | None) -> None:
        condition = {"IfMatch": tag} if tag else {"IfNoneMatch": "*"}
        self._call("put_object", _CONFLICTS, Body=content, **condition)

    def delete(self, tag: str) -> None:
        self._call("delete_object", _CONFLICTS, IfMatch=tag)


class _Google:
    """Its JSON API, where generation 0 stands for no object."""

    def __init__(self, options: dict[str, Any], bucket: str, key: str) -> None:
        import google.auth
        import requests
        from google.auth.transport.requests import AuthorizedSession

        emulator = os.environ.get("CLOUD_STORAGE_EMULATOR_ENDPOINT")
        host = options["endpoint_override"] or "storage.googleapis.com"
        endpoint = emulator or f"{options['scheme'] or 'https'}://{host}"
        self._key, self._uploads = key, f"{endpoint}/upload/storage/v1/b/{bucket}/o"
        self._object = f"{endpoint}/storage/v1/b/{bucket}/o/{quote(key, safe='')}"
        if options["anonymous"] or emulator:
            self._session = requests.Session()
        else:
            scope = "https://www.googleapis.com/auth/devstorage.read_write"
            self._session = AuthorizedSession(google.auth.default([scope])[0])

    def _call(self, method: str, url: str, harmless: tuple[int, ...], **arguments: Any) -> Any:
        with _unless_unavailable():
            answer = self._session.request(method, url, timeout=_TIMEOUT, **arguments)
            if answer.status_code not in harmless:
                answer.raise_for_status()
            return answer

    def read(self) -> Version | None:
        found = self._call("GET", self._object, (404,), params={"alt": "media"})
        return Version(found.content, found.headers.get("x-goog-generation")) if found.ok else None

    def write(self, content: bytes, tag: str | None) -> None:
        query = {"uploadType": "media", "name": self._key, "ifGenerationMatch": tag or "0"}
        # 429: another writer has had this second's write.
        self._call("POST", self._uploads, (*_CONFLICTS, 429), params=query, data=content)

    def delete(self, tag: str) -> None:
        self._call("DELETE", self._object, _CONFLICTS, params={"ifGenerationMatch": tag})


class _Azure:
    """Needs bapray's `azure` extra."""

    def __init__(self, options: dict[str, Any], container: str, key: str) -> None:
        from azure.core.credentials import AzureSasCredential
        from azure.identity import ClientSecretCredential, DefaultAzureCredential
        from azure.storage.blob import BlobClient

        account, host = options["account_name"], options["blob_storage_authority"]
        host = account + host if host.startswith(".") else f"{host}/{account}"
        credential: Any
        if options["account_key"]:
            credential = {"account_name": account, "account_key": options["account_key"]}
        elif options.get("sas_token"):  # an older pyarrow knows only the key
            credential = AzureSasCredential(options["sas_token"])
        elif options.get("client_secret"):
            credential = ClientSecretCredential(
                options["tenant_id"], options["client_id"], options["client_secret"]
            )
        elif options.get("client_id"):
            credential = DefaultAzureCredential(managed_identity_client_id=options["client_id"])
        else:
            credential = DefaultAzureCredential()
        self._blob = BlobClient(
            f"{options['blob_storage_scheme']}://{host}",
            container,
            key,
            credential=credential,
            connection_timeout=_TIMEOUT,
            read_timeout=_TIMEOUT,
            retry_total=0,  # its first pause would outlast the lease
        )

    def _call(self, method: str, harmless: tuple[int, ...], tag: str | None, *data: bytes) -> Any:
        from azure.core import MatchConditions
        from azure.core.exceptions import HttpResponseError

        condition = {"etag": tag, "match_condition": MatchConditions.IfNotModified} if tag else {}
        overwrite = {"overwrite": bool(tag)} if data else {}
        with _unless_unavailable():
            try:
                return getattr(self._blob, method)(*data, **condition, **overwrite)
            except HttpResponseError as error:
                if error.status_code not in harmless:
                    raise
        return None

    def read(self) -> Version | None:
        found = self._call("download_blob", (404,), None)
        with _unless_unavailable():
            return Version(found.readall(), found.properties.etag) if found else None

    def write(self, content: bytes, tag: str | None) -> None:
        self._call("upload_blob", _CONFLICTS, tag, content)

    def delete(self, tag: str) -> None:
        self._call("delete_blob", _CONFLICTS, tag)
