"""The page as headless Chromium lays it out."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

import fairproof
from fairproof.reports.pages import report
from tests.reports.samples import HOSTILE, folder_of, hostile_certificate, stored
from tests.reports.test_pages import FRONTIER

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
    *["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0),
]
# The frames may run no script, so what is measured is the page without JavaScript.
MEASURE = """<pre></pre><script>
onload = () => document.querySelector("pre").textContent = JSON.stringify(
  [...document.querySelectorAll("iframe")].map(({contentDocument: page}) => {
    const all = selector => [...page.querySelectorAll(selector)];
    const border = colour => getComputedStyle(page.querySelector(".run .chip." + colour)).borderStyle;
    return {
      overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
      text: page.body.innerText,
      active: all("script, link, iframe, object, form, [onerror], [src]:not([src^='data:'])").length,
      links: all("a").map(a => !!page.getElementById(a.getAttribute("href").slice(1))),
      plots: all("img").map(image => image.naturalWidth > 0),
      borders: ["white", "red", "blue"].map(border),
    };
  }));
</script>"""


@pytest.mark.skipif(CHROMIUM is None, reason="there is no Chromium on PATH")
def test_wide_and_narrow(tmp_path):
    (folder := tmp_path / "results").mkdir()
    verified = fairproof.verify(["additive-bound"], agents=3, goods=2, as_printed=True).to_json()
    run, wide = stored("sharpness/subadditive-efx"), stored("published/mms-4x11")
    folder_of(folder, verified=verified, frontier=FRONTIER, run=run, wide=wide, names=hostile_certificate())
    page = html.escape(report(folder))
    frames = (
        f'<iframe sandbox="allow-same-origin" width="{w}" srcdoc="{page}"></iframe>' for w in (1280, 380)
    )
    (harness := tmp_path / "frames.html").write_text(
        f"<meta charset=utf-8>{''.join(frames)}{MEASURE}", "utf-8"
    )
    command = [CHROMIUM, *FLAGS, f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom", harness.as_uri()]
    dom = subprocess.run(command, capture_output=True, check=True, encoding="utf-8", timeout=120).stdout
    measured = json.loads(html.unescape(re.search(r"<pre>(\[.*\])</pre>", dom)[1]))
    assert len(measured) == 2
    for seen in measured:
        assert (seen["overflow"], seen["active"], seen["plots"]) == (0, 0, [True])
        assert set(seen["links"]) == {True}
        assert len(set(seen["borders"])) == 3
        assert HOSTILE in seen["text"] and "4 of 4 certificates confirmed" in seen["text"]
