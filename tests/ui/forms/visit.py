"""Use a page's controls by name, with no Streamlit and no browser."""

import secrets

from kaczmarz_ui.forms.controls import Note, by_name, flattened
from kaczmarz_ui.forms.page import build
from kaczmarz_ui.state.pages import PAGES
from kaczmarz_ui.state.session import Session


class Visit:
    def __init__(self, page, link="", visitor=None):
        self.name, self.visitor = page, visitor or secrets.token_hex(8)
        self.session = Session(PAGES[page].settings())
        self.session.follow(link)
        self.rerun()

    def rerun(self):
        self.page = build(PAGES[self.name].module("page").page, self.session, self.visitor)
        return self

    @property
    def settings(self):
        return self.session.settings

    @property
    def controls(self):
        return by_name(self.page.controls)

    @property
    def files(self):
        return by_name(self.page.files())

    def set(self, name, value):
        self.controls[name].changed(value)
        return self.rerun()

    def press(self, name):
        self.controls[name].pressed()
        return self.rerun()

    def notes(self, style):
        found = flattened(self.page.controls)
        return [note.text for note in found if isinstance(note, Note) and note.style == style]
