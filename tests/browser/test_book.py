"""The static site, built from a copy of the course and read straight from the disk."""

from functools import cache
from pathlib import Path
from urllib.parse import unquote, urljoin, urlsplit
from urllib.request import url2pathname

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from mclib.course.copy import copy_course
from mclib.course.site import build_site

FLAWS = """async () => {
    await window.MathJax?.startup?.promise;
    const all = selector => [...document.querySelectorAll(`article ${selector}`)];
    const prose = document.querySelector('article').cloneNode(true);
    prose.querySelectorAll('pre, code, .math, .cell_output').forEach(node => node.remove());
    return [
        ...all('mjx-merror, article mjx-mtext[style*="red"]').map(e => `bad maths: ${e.outerHTML}`),
        ...all('.math').filter(e => !e.querySelector('mjx-container')).map(e => e.textContent),
        ...prose.textContent.match(/.*\\$.*/g) ?? [],
        ...all('img').filter(e => !e.naturalWidth || !e.alt || e.src.endsWith(e.alt.slice(-20)))
            .map(e => `no picture or no alt text: ${e.src}`),
        ...all('img')
            .filter(e => Math.abs(e.height - e.width * e.naturalHeight / e.naturalWidth) > 2)
            .map(e => `squashed: ${e.alt}`),
    ];
}"""


@pytest.fixture(scope="module", params=["sample", pytest.param("whole", marks=pytest.mark.slow)])
def site(request, page, tmp_path_factory):
    course, whole = tmp_path_factory.mktemp("book") / "mon été", request.param == "whole"
    copy_course(course, instructor=whole)
    for path in [*course.rglob("*.ipynb"), *course.rglob("*.md")]:
        if not whole and not path.name.startswith("01"):
            path.unlink()
    *warnings, _ = build_site(course, course / "le site", solutions=whole)
    assert not [line for line in warnings if whole or "leads nowhere" not in line]
    return course / "le site"


@cache
def parsed(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


@cache
def anchors(path):
    return {"", *(tag["id"] for tag in parsed(path).select("[id]"))}


def pages(site):
    return [path for path in sorted(site.rglob("*.html")) if "_static" not in path.parts]


def test_every_link_leads_somewhere(site):
    links = {
        urljoin(path.as_uri(), tag.get("href") or tag.get("src") or "")
        for path in pages(site)
        for tag in parsed(path).select("[href], [src]")
    }
    broken = []
    for link in (link for link in map(urlsplit, links) if link.scheme == "file"):
        target = Path(url2pathname(link.path))
        if not target.is_file() or link.fragment and unquote(link.fragment) not in anchors(target):
            broken.append(link.geturl())
    assert len(links) > 100 and not broken


def test_every_page_renders_its_maths_and_pictures_offline(site, page):
    flaws, failed = {}, []
    page.on("requestfailed", lambda request: failed.append(request.url))
    for path in pages(site):
        if path.parent != site and "_modules" not in path.parts:
            page.goto(path.as_uri())
            flaws[path.relative_to(site).as_posix()] = page.evaluate(FLAWS)
            # Leaving a page cancels any font that is still loading, which would count as failed.
            page.evaluate("async () => { document.body.offsetHeight; await document.fonts.ready }")
    assert not {name: found for name, found in flaws.items() if found}
    assert not failed and not page.outside


def test_a_reader_goes_from_the_front_page_to_a_lecture_and_unfolds_a_hint(site, page):
    page.goto((site / "index.html").as_uri())
    page.locator("article a[href='notebooks/01_estimating_pi.html']").click()
    expect(page.locator("article mjx-container").first).to_be_visible()
    expect(page.get_by_alt_text("Darts on the unit square, beside")).to_be_visible()
    page.locator("article a[href$='exercises/01_estimating_pi.html']").first.click()
    hint = page.locator("article details").first
    expect(hint.locator("summary")).to_be_visible()
    expect(hint.locator("p").first).to_be_hidden()
    hint.locator("summary").click()
    expect(hint.locator("p").first).to_be_visible()


def test_search_finds_a_lecture(site, page):
    page.goto((site / "search.html").as_uri() + "?q=darts")
    expect(page.locator("ul.search a[href*='notebooks/01_estimating_pi']").first).to_be_visible()
