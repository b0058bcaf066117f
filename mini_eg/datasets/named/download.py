"""Downloading a named set with pooch."""

import os
from collections.abc import Callable
from ipaddress import ip_address
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

UPSTREAM = "https://www.csie.ntu.edu.tw/~cjlin/libsvmtools/datasets/binary"
TIMEOUT_SECONDS = 10
RETRIES = 2


def base_url() -> str:
    return (os.environ.get("MINI_EG_DATA_URL") or UPSTREAM).rstrip("/")


def fetch(file: str, folder: Path, is_intact: Callable[[Path], bool]) -> Path:
    """Download `file` into `folder`, where it appears only if it is intact. A failure raises OSError."""
    import pooch

    is_offline = os.environ.get("MINI_EG_OFFLINE", "").lower() not in ("", "0", "false", "no")
    is_local = _is_loopback(base_url())
    if is_offline and not is_local:
        raise OSError("MINI_EG_OFFLINE is set")
    over_http = pooch.HTTPDownloader(
        timeout=TIMEOUT_SECONDS,
        # A redirect or a proxy would carry a loopback request off the machine.
        allow_redirects=not is_offline,
        proxies=dict.fromkeys(("http", "https", "all"), "") if is_local else None,
    )

    # pooch's own check hashes the packed bytes, so it would refuse a mirror that has repacked the file.
    def download_and_check(url: str, temporary: str, store: Any) -> None:
        over_http(url, temporary, store)
        if not is_intact(Path(temporary)):
            raise OSError("the server sent a file with the wrong hash")

    # With no hash to go by, pooch would keep a damaged copy.
    if not is_intact(folder / file):
        (folder / file).unlink(missing_ok=True)
    store = pooch.Pooch(folder, f"{base_url()}/", registry={file: None}, retry_if_failed=RETRIES)
    try:
        return Path(store.fetch(file, downloader=download_and_check))
    except (OSError, ValueError) as error:
        raise OSError(_short_reason(error)) from error


def _is_loopback(url: str) -> bool:
    try:
        host = urlsplit(url).hostname or ""
        return host == "localhost" or ip_address(host).is_loopback
    except ValueError:
        return False


def _short_reason(error: Exception) -> str:
    # The messages of requests run to several hundred characters of connection-pool detail.
    if (response := getattr(error, "response", None)) is not None:
        return f"the server answered {response.status_code}"
    return str(error) if type(error) is OSError else f"the request failed ({type(error).__name__})"
