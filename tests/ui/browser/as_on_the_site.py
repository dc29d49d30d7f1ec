"""Open files through the site's calls, in a process that can import only what the site ships.

It reads a pickled list of (page, file name, bytes), and writes what each page then shows.
"""

import base64
import json
import pickle
import sys

ABSENT = {"scipy", "PIL", "openpyxl", "h5py", "numba", "orjson", "streamlit", "charset_normalizer"}
FILE_CONTROLS = {"matrices": "A file", "tomography": "picture"}


def opened(page, name, data):
    from kaczmarz_ui.browser import calls

    def call(route, **request):
        return json.loads(calls.call(route, json.dumps(request), lambda *_: None))

    def frame(view):
        while not (found := call(f"frame/{view}", link=link, visitor=calls.pages.VISITOR))["done"]:
            pass
        return found

    file = {"name": name, "data": base64.b64encode(data).decode()}
    edit = {"name": FILE_CONTROLS[page], "value": file}
    shown = call("page", page=page, link="method=cyclic&max_iter=5", edit=edit)
    link = shown["link"]
    for upload in shown["uploads"]:  # as across a reload
        call("upload/restore", name=upload, saved=call("upload/save", name=upload))
    views = ["matrices", "explore"] if page == "matrices" else [page]
    return {"page": shown} | {view: frame(view) for view in views}


if __name__ == "__main__":
    sys.modules.update(dict.fromkeys(ABSENT))  # a module that is None cannot be imported
    from kaczmarz_ui.state import limits

    limits.IN_BROWSER = True
    found = {name: opened(page, name, data) for page, name, data in pickle.load(sys.stdin.buffer)}
    pickle.dump(found, sys.stdout.buffer)
