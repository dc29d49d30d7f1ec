"""The rule editor on a page of the app, and in a lesson."""

from playwright.sync_api import expect

import kaczmarz_core as kc

PROBLEM = kc.Problem(kc.gallery.bibd(8, 4))
LONG_RULE = "d >= eta * max(d) + (1 - eta) * mean(d) and d <= quantile(d, q) or top(d, 3)"


def box(visitor):
    return visitor.page.get_by_role("textbox", name="Your rule")


def write(visitor, rule):
    box(visitor).fill(rule)
    box(visitor).press("Enter")
    return visitor


def assert_a_mistake_is_marked(visitor):
    marked = write(visitor, "top(d, sise)").page.locator(".rule-editor [role=alert] pre")
    expect(marked).to_have_text("top(d, sise)\n       ^^^^")
    expect(box(visitor)).to_have_value("top(d, sise)")


def assert_a_long_rule_is_typeset_whole(visitor):
    formula = write(visitor, LONG_RULE).shows(rule=LONG_RULE).page.locator(".rule-typeset")
    expect(formula).to_contain_text("quantile")
    assert formula.evaluate("box => box.scrollWidth <= box.clientWidth + 2")


def test_a_rule_from_a_mistake_to_a_table_and_back(visit):
    visitor = visit("/?matrix=bibd_8_4&method=fgbk").shows()
    page = visitor.page
    expect(page.locator(".lab select").first).not_to_have_css(
        "background-image", "none"
    )  # an arrow
    page.get_by_text("Your rule").click()
    assert_a_long_rule_is_typeset_whole(visitor)
    page.get_by_label("Start your rule").select_option("Motzkin")
    visitor.shows(rule="top(d, 1)").page.get_by_label("Step", exact=True).first.select_option(
        "block"
    )
    visitor.shows(move="block").page.go_back()
    expect(page.get_by_label("Step", exact=True).first).to_have_value("average")

    write(visitor, "top(d, size + 1)").shows(rule="top(d, size + 1)").type("size", 6)
    curve = PROBLEM.solve(kc.custom("top(d, 7)")).rse.tolist()
    assert visitor.shows(size=6).trace("Your rule")["y"] == curve
    assert_a_mistake_is_marked(visitor)
    assert visitor.trace("Your rule")["y"] == curve

    visitor.button("Race it on many matrices").click()
    visitor.at("compare").shows(rule="top(d, size + 1)", size=6)
    expect(box(visitor)).to_have_value("top(d, size + 1)")
    cell = page.get_by_title("Open Your rule on bibd_8_4").first
    steps = cell.inner_text().split()[0]
    cell.press("Enter")
    assert visitor.at("explore").shows(method="custom").row("Your rule")[1] == steps


def test_the_lessons_rule_is_changed_and_reset(visit):
    visitor = visit("/lessons?lesson=invent&phase=run").shows()
    visitor.type("size", 45)
    visitor.has_url(changed="size=45").page.get_by_label("Start your rule").select_option("Motzkin")
    expect(visitor.shows(rule="top(d, 1)", size=45).page.locator(".lab-slider")).to_have_count(0)
    assert_a_long_rule_is_typeset_whole(visitor)
    assert_a_mistake_is_marked(visitor)
    visitor.shows(rule=LONG_RULE).button("Reset experiment").click()
    expect(box(visitor)).to_have_value("top(d, size)")
