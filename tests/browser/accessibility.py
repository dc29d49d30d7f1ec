"""Look for faults of accessibility with axe."""

from axe_playwright_python.sync_playwright import Axe

RUN = """async ([within, rules]) => {
  const fading = document.getAnimations().filter((one) => one instanceof CSSTransition);
  await Promise.allSettled(fading.map((one) => one.finished));
  const options = { resultTypes: ["violations"], ...(rules && { runOnly: rules }) };
  return (await axe.run(within ?? document, options)).violations;
}"""


def serious_faults(page, within=None, rules=None):
    """Return the serious faults inside a selector's elements. By default every rule is tried."""
    if not page.evaluate("Boolean(window.axe)"):
        page.evaluate(Axe().axe_script)
    return [
        (page.url, fault["id"], node["html"][:120], node["failureSummary"][:200])
        for fault in page.evaluate(RUN, [within, rules])
        if fault["impact"] in {"serious", "critical"}
        for node in fault["nodes"][:2]
    ]
