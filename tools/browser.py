"""Chromium for tests and benchmarks, with every request beyond this machine blocked."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlsplit

from playwright.sync_api import Browser, Page, Route, sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
HOW_TO_GET_IT = "No Chromium on PATH. On Debian: apt-get install chromium."


@contextmanager
def chromium() -> Iterator[Browser]:
    """Start the system's Chromium, without a window."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-quic"])
        yield browser
        browser.close()


def offline_page(browser: Browser, problems: list[str], **options: Any) -> Page:
    """Open a tab. Outside requests, missing files and script errors go into ``problems``."""
    page = browser.new_page(**options)

    def is_outside(url: str) -> bool:
        return urlsplit(url).hostname not in (None, "127.0.0.1")

    def block(route: Route) -> None:
        problems.append(f"outside request: {route.request.url}")
        route.abort()

    page.route(is_outside, block)
    page.on("pageerror", lambda error: problems.append(f"script error: {error}"))
    page.on(
        "response", lambda r: problems.append(f"{r.status}: {r.url}") if r.status >= 400 else None
    )
    return page
