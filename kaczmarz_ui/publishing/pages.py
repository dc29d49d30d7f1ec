"""The site's HTML, and the prepared answers that it shows before Python has loaded."""

import json
import os
import subprocess
import sys
from html import escape
from pathlib import Path
from string import Template

from kaczmarz_core import InputError

from ..paths import STATIC
from ..screens.lessons.course import FILES_VARIABLE
from ..state.limits import CLASSROOM_VARIABLE
from ..state.pages import HOME, PAGES, groups
from ..state.published import SITE_VARIABLE, folder

CLASS = "class"  # the one path of the app that is not a page of the site
MAIN_SCRIPTS = {True: "static/site/form.js", False: "static/lessons/player.js"}  # by `has_view`
# The flag is set first, because other modules read it when they are imported.
AS_IN_A_BROWSER = """
from kaczmarz_ui.state import limits
limits.IN_BROWSER = True
from kaczmarz_ui.publishing import first
first.main()
"""


def documents(lab: str) -> dict[str, str]:
    """Return the HTML for each of the app's addresses, by path. `lab` is the scripts' folder."""
    template = Template((STATIC / "site/page.html").read_text("utf-8"))
    pages = {
        name: {"title": entry.title, "settings": entry.settings_path, "slides": not entry.has_view}
        for name, entry in PAGES.items()
    }
    found = {}
    for name in (*PAGES, CLASS):
        root, entry = "../" if folder(name) else "./", PAGES.get(name)
        found[f"{folder(name)}index.html"] = template.substitute(
            root=root,
            lab=f"{root}{escape(lab)}/",
            title=escape(entry.title) if entry else "Class",
            script=MAIN_SCRIPTS[entry.has_view if entry else True],
            menu=_menu(root),
            data=json.dumps({"home": HOME, "pages": pages}),
        )
    return found


def _menu(root: str) -> str:
    """Return a link to every page, in the same groups as the app's menu."""
    sections = []
    for heading, entries in groups().items():
        links = "".join(
            f'<a data-page="{page.name}" href="{root}{folder(page.name)}">{escape(page.title)}</a>'
            for page in entries
        )
        sections.append(f"<div><b>{escape(heading)}</b>{links}</div>")
    return "".join(sections)


def first_answers(own_lessons: list[Path]) -> tuple[dict[str, bytes], list[str]]:
    """Return the files of `first.py` by name, and its warnings about the lecturer's lessons.

    `first.py` runs in a child process, because it needs the browser's limits and the site's
    lessons, and a process can have only one set of each.
    """
    ignored = (CLASSROOM_VARIABLE, SITE_VARIABLE)
    environment = {name: value for name, value in os.environ.items() if name not in ignored}
    environment[FILES_VARIABLE] = os.pathsep.join(map(str, own_lessons))
    environment["PYTHONPATH"] = os.pathsep.join(sys.path)  # so that it imports the same code
    command = [sys.executable, "-P", "-c", AS_IN_A_BROWSER]
    done = subprocess.run(command, env=environment, capture_output=True)
    if done.returncode:
        cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise InputError(f"The first figures could not be drawn: {cause}")
    report = json.loads(done.stdout)
    if "refusal" in report:
        raise InputError(f"The site has lower limits than the app. {report['refusal']}")
    return {name: text.encode() for name, text in report["files"].items()}, report["warnings"]
