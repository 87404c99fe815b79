"""The report, as a reader meets it in a browser."""

import gzip
import re
import shutil
from contextlib import chdir
from dataclasses import replace
from pathlib import Path
from urllib.request import urlopen
from xml.etree import ElementTree

import pandas as pd
import pytest
from browsers import DESKTOP, PAPER, PHONE, cut_off, printed, show, smallest_text
from projects import ROOT

import crewroute
from crewroute.study.planning import Study
from crewroute.study.report import layout, page, publish
from crewroute.study.run import Run
from crewroute.study.table import Column, ResultTable

STORED = ROOT / "results/reference/report.html"
LONG = "<i>Deliveries_of_the_northern_depot_on_mondays"
STOP = "<b>$x$_the_corner_shop_by_the_old_railway_station"
DAY = f"id,x,y,demand,service,closes\ndepot,0,0,0,0,18:00\n{STOP},3,4,5,40,9:00\nb,4,4,2,9,9:30\n"
ALONE = """
from crewroute import Route

def solve(instance, seed):
    stops = instance.ids[1:]
    return [Route(3, (stop,)) for stop in (stops if seed == 1 else [*stops, stops[0]])]
"""
INSTANCES = ["R101_25", {"source": f"{LONG}.csv", "capacity": 9}]
MINE = "a_search_of_my_own_with_a_long_name"
OWN = {MINE: {"function": "alone.py:solve"}, "theirs": {"plans": "theirs"}, "clique": {}}


def published(folder, **config):
    with chdir(folder):
        Path(f"{LONG}.csv").write_text(DAY)
        Path("alone.py").write_text(ALONE)
        Path("theirs").mkdir()
        routes = ", ".join(f'{{"crew": 1, "stops": ["{stop}"]}}' for stop in range(1, 26))
        Path("theirs/R101_25.json").write_text(f'{{"routes": [{routes}]}}')
        run = Run.carry_out(replace(Study.of({"run": "own"} | config), warnings=("an idle key",)))
        for write in publish.PARTS.values():
            write(run)
    return folder / run.study.folder / "report.html"


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    """A researcher's methods with long names, of which some plans are broken or missing."""
    methods = {label: section | {"instances": INSTANCES} for label, section in OWN.items()}
    methods[MINE]["seeds"] = [1, 2]
    return published(tmp_path_factory.mktemp("own"), methods=methods)


@pytest.fixture(scope="module")
def experiment(tmp_path_factory):
    grid = {"instances": INSTANCES, "methods": OWN, "seeds": [1, 2], "vary": {"max_crew": [3, 4]}}
    return published(tmp_path_factory.mktemp("experiment"), experiment=grid)


def go_to(page, place):
    page.evaluate(f"location.hash = '{place}'")
    page.locator(f".sidebar [href='#{place}'][aria-current]").wait_for(state="attached")


@pytest.fixture
def stored():
    return STORED


@pytest.mark.parametrize("report", ["stored", "own", "experiment"])
def test_nothing_is_cut_off_or_too_small_to_read(visit, request, report):
    page = visit(request.getfixturevalue(report))
    page.evaluate("document.querySelectorAll('main details').forEach(each => each.open = true)")
    for place in ("everything", "instance-1", "instance-2"):
        go_to(page, place)
        assert page.locator("table:visible").count() > 1
        for size, least in ((DESKTOP, 11.5), (PHONE, 11.5), (PAPER, 10)):
            show(page, size)
            assert cut_off(page) == [], (place, size)
            assert smallest_text(page) >= least, (place, size)


@pytest.mark.parametrize(
    "html",
    [
        "<p style='width: 900px'>wide",
        "<div style='overflow: auto'><p style='width: 380px'>scrolls</p></div>",
        "<svg width='20' height='20'><text y='15'>clipped text</text></svg>",
    ],
)
def test_what_is_cut_off_would_be_found(visit, tmp_path, html):
    (tmp_path / "page.html").write_text(f"<!doctype html>{html}")
    assert cut_off(visit(tmp_path / "page.html", PHONE))


def test_the_first_screen_has_the_verdict_and_leads_to_the_tables(visit):
    page = visit(STORED)
    claims = pd.read_csv(STORED.parent / "tables/claims.csv")
    assert page.locator("#claims .mark").all_inner_texts() == claims.verdict.tolist()
    box = page.locator("#overview table").first.bounding_box()
    assert box["y"] + box["height"] <= DESKTOP[1]
    assert not page.locator("#table2").is_visible()
    page.locator("header").get_by_role("link", name="Table 2").click()
    page.locator("#table2").wait_for()
    assert 0 <= page.locator("#table2").bounding_box()["y"] < DESKTOP[1] / 2


@pytest.mark.parametrize("size", [DESKTOP, PHONE])
def test_the_contents_stay_in_view_and_open_an_instance(visit, size):
    page = visit(STORED, size)
    page.evaluate("scrollTo(0, document.body.scrollHeight)")
    assert page.evaluate("scrollY") > 300
    assert page.locator("nav").bounding_box()["y"] == pytest.approx(0, abs=1)
    if size == PHONE:
        page.locator("nav summary").click()
    page.locator("nav").get_by_role("link", name="R102_25").click()
    page.locator(".instance.shown").wait_for()
    assert page.locator("h2:visible").all_inner_texts() == ["R102_25"]
    assert page.locator(".map:visible").count() == 1
    stops = page.locator(".routes:visible td:first-child").all_inner_texts()
    assert sorted(map(int, stops)) == list(range(1, 26))
    assert page.locator(".menu[open]").count() == 0
    page.go_back()
    page.locator("#claims").wait_for()


@pytest.mark.parametrize("size", [DESKTOP, PHONE])
def test_back_and_forward_keep_the_readers_place(visit, own, size):
    page = visit(own, size)
    go_to(page, "everything")
    link = page.locator(".gallery a").last
    link.scroll_into_view_if_needed()
    place = page.evaluate("scrollY")
    assert place > 1000
    link.click()
    page.locator("#runs").wait_for(state="hidden")
    page.go_back()
    page.locator("#runs").wait_for()
    assert page.evaluate("scrollY") == place
    page.go_forward()
    page.locator("#runs").wait_for(state="hidden")
    assert page.evaluate("scrollY") < 100


def test_an_instance_opens_with_its_result_and_offers_its_routes_and_map(visit, own, tmp_path):
    page = visit(own, PHONE)
    go_to(page, "everything")
    assert page.locator(".instance:visible").count() == 2
    go_to(page, "instance-1")
    assert page.locator(".shown h2 + p").inner_text().startswith("The best plan: vehicles 25")
    assert page.locator(".map:visible").bounding_box()["y"] < PHONE[1]
    for ending in ("routes.csv", ".svg"):
        with page.expect_download() as started:
            page.locator(f"a[download$='{ending}']:visible").click()
        started.value.save_as(tmp_path / ending)
    assert ElementTree.parse(tmp_path / ".svg").getroot().tag == "{http://www.w3.org/2000/svg}svg"
    instance = crewroute.read("R101_25")
    verdict = crewroute.check(instance, crewroute.load(tmp_path / "routes.csv", instance))
    assert (verdict.ok, verdict.score.vehicles) == (True, 25)


def test_every_link_leads_somewhere(visit, own, experiment):
    for report in (STORED, own, experiment):
        links, ids = visit(report).evaluate(
            """[[...document.querySelectorAll('a[href^="#"]')].map(link => link.hash.slice(1)),
                [...document.querySelectorAll('[id]')].map(each => each.id)]"""
        )
        assert set(links) <= set(ids)
        assert len(ids) == len(set(ids))


def test_a_report_that_is_sent_alone_gives_its_tables_and_figures(visit, own, tmp_path):
    page = visit(Path(shutil.copy(own, tmp_path)))
    go_to(page, "everything")
    for file in ("tables/runs.csv", "tables/gaps.tex", "figures/against_best.pdf"):
        with page.expect_download() as started:
            page.locator(f"a[download='{Path(file).name}']").click()
        assert started.value.path().read_bytes() == (own.parent / file).read_bytes()
    assert page.locator(".table:not(:has([download$='.csv']):has([download$='.tex']))").count() == 0
    assert page.locator("figure:not(:has([download]))").count() == 0


def test_print_has_every_cell_of_every_table(visit, own):
    page = visit(own)
    text = re.sub(r"\s", "", "".join(printed(page)))
    cells = page.locator(".page :is(.wide, .any) td").all_text_contents()
    assert len(cells) > 100
    assert [cell for cell in cells if re.sub(r"\s", "", cell) not in text] == []


def test_own_methods_and_their_faults_are_shown(visit, own):
    page = visit(own)
    assert f"3 plans are broken or missing: 2 of {MINE}, 1 of theirs." in page.inner_text("header")
    assert "Warning: an idle key" in page.inner_text("header")
    assert "theirs has a valid plan for 1 of 2 instances" in page.inner_text("#overview")
    assert page.locator("main i:not([style]), main td b").count() == 0
    assert "theirs" in page.text_content("#against_best")
    go_to(page, "instance-2")
    view = page.inner_text("#instance-2")
    assert "is listed 2 times" in view
    assert STOP in view

    gaps = pd.read_csv(own.parent / "tables/method_gaps.csv", index_col=0)
    assert gaps.theirs_gap_vehicles["R101_25"] == 25 - 8
    assert gaps.theirs_fault[LONG] == "broken or missing"
    assert gaps[f"{MINE}_fault"][LONG] == "1 of 2 broken or missing"
    runs = pd.read_csv(own.parent / "tables/runs.csv")
    assert runs[runs.fault.notna()].vehicles.isna().tolist() == [True] * 3


@pytest.mark.parametrize("screen", ["wide", "narrow"])
def test_the_parts_of_a_table_hold_each_column_once(screen):
    columns = [Column(f"c{n}", f"c{n}", f"g{n // 12}") for n in range(30)]
    frame = pd.DataFrame({c.key: [10**6 + n] for n, c in enumerate(columns)}, ["R101"])
    parts = layout.layouts(ResultTable("", "", frame, columns))[screen]
    assert len(parts) > 1
    assert {part.rows[0][0] for part in parts} == {"R101"}
    cells = [(c.key, cell) for p in parts for c, cell in zip(p.columns, p.rows[0], strict=True)]
    assert [pair for pair in cells if pair[0]] == [(f"c{n}", f"1,000,{n:03}") for n in range(30)]


def test_a_huge_table_comes_gzipped():
    text = "R101,lns,19\n" * 50_000
    link = page.download("runs", "csv", text)
    assert link.file == "runs.csv.gz"
    assert gzip.decompress(urlopen(link.url).read()).decode() == text


def test_the_stored_report_stays_small():
    assert STORED.stat().st_size < 3e6
