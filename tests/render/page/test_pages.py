"""Both pages, driven in a browser that has no network."""

import csv
import io

import pytest

import cgtheory as cg

QUADRATIC = '--A "3 2; 2 6" --b 2,-8 --x0 -2,-2 --line-search exact'


@pytest.fixture
def visit(cli, chromium, tmp_path):
    """Opens the page that a command writes. Any console error or request fails the test."""
    context, faults = chromium.new_context(offline=True), []

    def open_page(command, status=0, width=1366):
        path = tmp_path / "page.html"
        cli(f"{command} --output {path}", status)
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 800})
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
        page.goto(path.as_uri())
        return page

    yield open_page
    context.close()
    assert not faults


def shown(page, method, quantity):
    return page.inner_text(f'[data-method="{method}"] [data-quantity="{quantity}"]')


def test_the_slider_shows_the_numbers_of_the_trace(cli, visit):
    flags = "--method hz --problem rosenbrock --max-iter 8"
    rows = [*csv.DictReader(io.StringIO(cli(f"trace {flags} --format csv", None).stdout))]
    page = visit(f"trace {flags}", None)
    for k in (1, 4, 7):
        page.fill("#slider", str(k))
        for quantity in ("f", "beta", "alpha"):
            expected = float(rows[k][quantity])
            assert float(shown(page, "hz", quantity)) == pytest.approx(expected, rel=1e-5)
        page.wait_for_selector(f"#worked h2:text-is('Step {k}')")
    assert page.locator("#worked math mfrac").count()
    assert page.locator("#search rect.shade").count()
    assert page.get_attribute("#search polyline.edge", "points").count(",") > 1  # Armijo's line.


def test_keys_play_switches_and_pointing(visit):
    page = visit(f"trace --method fr --method sd {QUADRATIC}")
    assert float(shown(page, "fr", "alpha")) == pytest.approx(13 / 75, rel=1e-5)
    page.keyboard.press("ArrowRight")
    assert page.locator("#paths text").all_text_contents() == ["−g", "βd_prev", "d"]
    page.keyboard.press("End")
    assert shown(page, "fr", "x") == "(2, -2)" and int(shown(page, "sd", "k")) > 10
    page.click("#play")
    page.wait_for_selector("#step:text-is('step 1')")
    page.click("#play")
    page.hover("#plane", position={"x": 30, "y": 30})
    assert page.locator("#others polyline").count() == 2
    page.uncheck('[data-method="sd"] [type=checkbox]')
    assert shown(page, "sd", "f") == "" and page.locator("#paths polyline").count() == 2


def test_a_breakdown_is_shown_and_a_phone_needs_no_sideways_scrolling(visit):
    page = visit("trace --method prp --problem rosenbrock", status=1, width=375)
    assert "step 1 does not descend" in page.inner_text("#endings")
    page.wait_for_selector("#worked math")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


@pytest.mark.parametrize(("f", "x0", "planes"), [("x^2+2y^2+3z^2", "1,1,1", 0), ("x^4", "1", 1)])
def test_other_numbers_of_variables(visit, f, x0, planes):
    page = visit(f'trace --method fr --f "{f}" --x0 {x0} --max-iter 3', None)
    page.keyboard.press("ArrowRight")
    assert page.locator("#plane").count() == planes and shown(page, "fr", "k") == "1"


def test_a_users_text_stays_text(visit, tmp_path):
    title = "</script><img src=x onerror=alert(1)> $body"
    method = tmp_path / "mine.toml"
    method.write_text(f'title = "{title}"\nbeta = "(g@g)/(g_prev@g_prev)"\n')
    for command in (f"trace {QUADRATIC}", 'verify --claim "g@d < 0" --line-search exact'):
        page = visit(f"{command} --method {method}")
        assert title in page.inner_text("body") and not page.locator("img").count()


def test_a_run_of_200_steps_stays_under_2_mb(cli):
    command = "trace --method sd --problem rosenbrock --max-iter 200 --format html"
    assert len(cli(command, None).stdout.encode()) < 2_000_000


def test_the_report_has_findings_then_proofs_then_pictures(visit):
    claims = "--claim al-bayati/lemma-2.1 --claim al-bayati/theorem-3.2-c1"
    page = visit(f"verify --method cd-dy-new2 {claims}")
    text = page.inner_text("body")
    places = [text.index(words) for words in ("False, by a", "Proof of", "Counterexample to")]
    assert places == sorted(places)
    assert page.locator("section svg .arrow").count() == 3


def test_a_notebook_gets_pictures_and_no_script():
    trace = cg.Solver.from_name("fr").solve(cg.typed_problem("x^2 + 5y^2", [5, 1]))
    for html in (trace._repr_html_(), cg.verify("prp", "g@d < 0")._repr_html_()):
        assert "<svg" in html and "<table" in html and "<script" not in html
