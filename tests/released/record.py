"""Record what a release does, for test_released.py to hold later code to.

In a clean checkout of the release:

    PYTHONPATH=. python tests/released/record.py

That makes a folder beside this script, named after the commit. Never edit or remake one.
It needs Chromium and the site's downloads, as `make test` does.
"""

import argparse
import contextlib
import dataclasses
import gzip
import inspect
import io
import itertools
import json
import os
import pickle
import shutil
import subprocess
from pathlib import Path

import numpy as np
import scipy.sparse as sp

import kaczmarz_core as kc
import kaczmarz_ui
from kaczmarz_core import kernels
from kaczmarz_core.methods import refusal
from kaczmarz_ui import cli
from kaczmarz_ui.screens.lessons import course
from kaczmarz_ui.state.links import parse_query
from kaczmarz_ui.state.pages import HOME, PAGES
from tests import mirror
from tests.released import stored

HERE = Path(__file__).parent
SLIDERS = (
    "eta=0.3&p=1.5&omega=1.2&theta=0.25&size=3&q=0.6&shrink=2&step=2&seed=7&method=rk&method=gbk"
    "&rule=d > mean(d)&move=block"
)
CONDITIONS = (
    "b=given&noise=0.1&corrupt=0.2&nonzeros=3&against=x_true&tol=1e-9&max_iter=50"
    "&damp=0.5&nonnegative=yes"
)
# A link for each class of settings. It changes every key except the name of an uploaded picture.
LINKS = {
    "explore": f"{SLIDERS}&{CONDITIONS}&inspect=rk&matrix=conditioned_30_20_100_1&method=custom"
    "&repeats=3&x=work&y=residual&scale=log&pin=fgbk:0.5:3&pin=rabk:4:1.5&pin=lsqr&map=block"
    "&pin=custom:momentum:d >= eta * max(d):0.2&draws=2&system=2,1,4&system=1/3,1,7/3"
    "&modes=yes",
    "geometry": f"{SLIDERS}&inspect=rk&line=1:2&line=-1:0.5:3:4&meet=0.5:-1&start=2:2&repeats=3"
    "&scale=log&system=2,1,4&system=1,3,7&viewpoint=40:10:2",
    "tomography": f"{SLIDERS}&inspect=rk&pixels=16&angles=9&noise=0.1&nonnegative=yes&show=error"
    "&order=golden&beam=fan&arc=120&x=work&fbp=yes&sinogram=columns&first=10&span=360"
    "&turn=clockwise&shift=1.5",
    "paper": "table=full&etas=tuned&draws=3&run=10000&show=seconds&step=2",
    "lessons": "lesson=blocks&changed=eta=0.3&changed=x=work&phase=explain&evidence=2"
    "&plan=blocks&plan=greed",
    "compare": f"{SLIDERS}&{CONDITIONS}&matrix=bibd_7_3&matrix=gaussian_9_5&draws=2&tuned=yes"
    "&show=seconds",
    "tour": "stop=3&changed=eta=0.3",
}
FAMILIES = {
    "badly_scaled": [24, 12],
    "bibd": [7, 3],
    "conditioned": [24, 12],
    "gaussian": [14, 20],
    "mixed_sparsity": [14, 20],
    "nearly_parallel": [24, 12],
    "sparse_random": [30, 12, 0.2],
    "spiked": [24, 12],
    "tomography": [4, 5],
}
WHOLE = [
    ("gaussian", [150, 20]),
    ("gaussian", [20, 300]),
    ("sparse_random", [200, 30, 0.1]),
    ("tomography", [6, 12]),
]
OTHER_VALUES = {"eta": 0.4, "p": 3, "omega": 1.3, "theta": 0.2, "size": 4, "q": 0.8, "shrink": 0.5}
FORMULAS = {  # with the step of each
    "d >= eta * mean(d)": "average",
    "i == k % m + 1": "average",
    "draw(norm(2)^2, 1)": "block",
    "top(d, size)": "momentum",
}
RESTRICTIONS = [{"damp": 0.7}, {"bounds": [-0.5, 1]}, {"damp": 0.7, "bounds": [0, None]}]
STEPS = 12
STEADY = 1e-12  # how far a run that is recorded may move when b changes by rounding


def signature(function):
    """Return the name, kind and default of each parameter. A required one has no default."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def members(kind):
    fields = (
        [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    )
    return sorted(name for name in {*vars(kind), *fields} if not name.startswith("_"))


def names():
    """Return each public name, with its signature if it is a function."""
    found = {name: getattr(kc, name) for name in kc.__all__}
    for module in ("gallery", "suitesparse"):
        found |= {f"{module}.{n}": getattr(found[module], n) for n in found[module].__all__}
    kinds = [kc.Problem, kc.Solver, kc.Run, kc.Sweep, type(kc.METHODS["fgbk"])]
    table = kc.compare({"A": [[1.0]]}, ["rk"], draws=1)
    kinds += [type(table), type(table["A", "RK"])]
    owners = ["Problem", "Solver", "Run", "Sweep", "METHODS[]", "compare()", "compare()[]"]
    for owner, kind in zip(owners, kinds, strict=True):
        found |= {f"{owner}.{name}": getattr(kind, name, None) for name in members(kind)}
    found |= {"Problem.__init__": kc.Problem.__init__, "Solver.__iter__": kc.Solver.__iter__}
    found["kaczmarz_ui.plot"] = kaczmarz_ui.plot
    return {name: signature(v) if inspect.isfunction(v) else None for name, v in found.items()}


def methods():
    facts = ("name", "symbol", "default", "low", "high", "low_open", "high_open", "integer")
    return {
        name: {
            "name": method.name,
            "label": method.label,
            "random": method.random,
            "parameters": {
                key: {fact: getattr(parameter, fact) for fact in facts}
                for key, parameter in method.parameters.items()
            },
        }
        for name, method in kc.METHODS.items()
    }


def follow(page, link):
    """Return all of a page's settings after following a link, and the notices that it gives."""
    settings, notices = PAGES[page].settings().updated(parse_query(link))
    return settings.query(everything=True), notices


def pages():
    """Return the pages by path. The home page is also at the root."""
    return {"home": HOME, "paths": list(PAGES)}


def links():
    found = {}
    by_class = {PAGES[page].settings: link for page, link in LINKS.items()}
    visits = [(page, link) for page in PAGES for link in ("", by_class[PAGES[page].settings])]
    for page, link in visits + [("lessons", f"lesson={name}") for name in course.lessons()]:
        found[f"{page}?{link}"], notices = follow(page, link)
        assert not notices, notices
    return found


def flags(parser=None, command="kaczmarz-lab"):
    """Return the arguments of the command and of each subcommand."""
    found, positions = {}, 0
    for action in (parser or cli.parser())._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, child in action.choices.items():
                found |= flags(child, f"{command} {name}")
            continue
        positions += not action.option_strings
        # Whether nargs="*" counts as required depends on Python's version.
        required = action.required and action.nargs != "*"
        for flag in action.option_strings or [f"#{positions}"]:
            found[f"{command} {flag}"] = [action.nargs, action.default, required]
    return found


def json_keys():
    with contextlib.redirect_stdout(io.StringIO()) as out:
        assert cli.main(["solve", "bibd_7_3", "--json"]) == 0
    return {key: type(value).__name__ for key, value in json.loads(out.getvalue()).items()}


def dense(A):
    return A.toarray() if sp.issparse(A) else A


def fingerprint(A):
    """Return sums that any changed or moved entry would change."""
    m, n = A.shape
    sums = [*(A @ np.cos(np.arange(n) ** 2)), *(np.cos(np.arange(m) ** 2) @ A)]
    return {"shape": [m, n], "sparse": sp.issparse(A), "sums": sums}


def problem_of(case):
    return kc.Problem(getattr(kc.gallery, case["family"])(*case["arguments"]), **case["problem"])


def run_of(problem, way, method, options):
    if method in FORMULAS:
        method = kc.custom(method, FORMULAS[method])
    if way == "solve":
        return kc.solve(problem.A, problem.b, method, **options)
    return problem.solve(method, **options)


def shortened(problem, way, method, options):
    """Lower `max_iter` to before rounding takes over, as it soon does in a Krylov method."""
    nudged = kc.Problem(problem.A, problem.b * (1 + 1e-15 * np.cos(np.arange(len(problem.b)) ** 2)))
    for steps in range(1, options["max_iter"] + 1):
        shorter = options | {"max_iter": steps}
        x, other = (run_of(p, way, method, shorter).x for p in (problem, nudged))
        if np.abs(x - other).max() > STEADY * np.abs(x).max():
            assert steps > 1, method
            return options | {"max_iter": steps - 1}
    return options


def plain_run(run):
    kept = ("method", "parameters", "iterations", "status", "x", "rse", "residuals", "work")
    rows = [run.rows(k) for k in range(run.iterations)]
    return {name: getattr(run, name) for name in kept} | {"rows": rows}


def plain_sweep(sweep):
    kept = ("etas", "ps", "status", "converged", "work", "mean_block_size")
    return {name: getattr(sweep, name) for name in kept} | {"iterations": sweep.iterations.tolist()}


def cases():
    """Run every method both ways: on each family, and once with no argument at its default."""
    usual = {"seed": 1, "max_iter": STEPS}
    unusual = {"seed": 2, "max_iter": STEPS, "tol": 0.05, "x0": np.cos(np.arange(12))}
    table = {name: (name, FAMILIES[name], {}, usual, {}) for name in kc.gallery.__all__}
    table["unusual"] = "gaussian", [24, 12, 3], {"seed": 4, "noise": 0.01}, unusual, OTHER_VALUES
    wrong = {"seed": 5, "corrupt": 0.2, "nonzeros": 3}
    table["wrong"] = "gaussian", [40, 12, 3], wrong, usual, {}
    found = {}
    for name, (family, arguments, making, common, values) in table.items():
        case = {"family": family, "arguments": arguments, "problem": making}
        problem, runs = problem_of(case), []
        for method in kc.METHODS.values():
            options = common | {key: values[key] for key in method.parameters if key in values}
            for way in ("Problem.solve", "solve"):
                steady = shortened(problem, way, method.name, options)
                run = plain_run(run_of(problem, way, method.name, steady))
                runs.append(run | {"way": way, "options": steady})
        made = {"A": fingerprint(problem.A), "b": problem.b, "x_star": problem.x_star}
        found[name] = case | made | {"runs": runs}
    return found


def whole_runs():
    """Run every method and some formulas to the end. Keep those that rounding does not steer."""
    found = []
    for family, arguments in WHOLE:
        case = {"family": family, "arguments": arguments, "problem": {"seed": 3}}
        problem = problem_of(case)
        wobble = 1 + 1e-14 * np.cos(np.arange(len(problem.b)) ** 2)
        nudged, runs = kc.Problem(problem.A, problem.b * wobble), []
        for method, way in itertools.product([*kc.METHODS, *FORMULAS], ("Problem.solve", "solve")):
            options = {"seed": 1, "max_iter": 4000}
            run, other = (run_of(p, way, method, options) for p in (problem, nudged))
            steady = np.abs(run.x - other.x).max() <= STEADY * np.abs(run.x).max()
            if steady and run.iterations == other.iterations:
                ending = {name: getattr(run, name) for name in ("iterations", "status", "x")}
                runs.append({"method": method, "way": way, "options": options} | ending)
        found.append(case | {"runs": runs})
    return found


def restricted_run(case, way, method, restriction):
    """Take the first steps of a run with damping or bounds."""
    options = {"seed": 1, "max_iter": 6, "bounds": restriction.get("bounds")}
    damp = restriction.get("damp", 0)
    problem = problem_of(case | {"problem": case["problem"] | {"damp": damp}})
    if way == "solve":
        options["damp"] = damp
    return run_of(problem, way, method, options)


def restricted_runs():
    """Run every method that takes them with damping, with bounds, and with both."""
    kernels.load_in_background().join()  # a90c019 cannot damp and clip at once without them
    found = []
    for family in ("gaussian", "sparse_random"):
        making = {"seed": 3, "noise": 0.05}
        case, runs = {"family": family, "arguments": FAMILIES[family], "problem": making}, []
        for call in itertools.product(("Problem.solve", "solve"), kc.METHODS, RESTRICTIONS):
            _, method, restriction = call
            kinds = {"damped": "damp" in restriction, "bounded": "bounds" in restriction}
            if not refusal(kc.METHODS[method], **kinds):
                run = restricted_run(case, *call)
                kept = {name: getattr(run, name) for name in ("x", "rse", "residuals", "work")}
                runs.append({"call": call} | kept)
        found.append(case | {"runs": runs})
    return found


def plain_problem(problem):
    made = {name: getattr(problem, name) for name in ("b", "x_true", "x_star")}
    return made | {"A": dense(problem.A), "x": problem.solve("rk", max_iter=STEPS).x}


def plain_rule(rule):
    run = kc.Problem(kc.gallery.gaussian(14, 20)).solve(rule, max_iter=STEPS)
    return {"name": rule.name, "label": rule.label, "title": rule.title, "x": run.x}


def plain_comparison(table):
    medians = {quantity: table.medians(quantity) for quantity in ("iterations", "work", "seconds")}
    return medians | {"csv": table.to_csv(), "profile": table.profile()}


PLAIN = {"problems": plain_problem, "rules": plain_rule, "comparisons": plain_comparison}


def keep_objects(folder):
    """Pickle problems, rules of one's own and a comparison. Return their contents."""
    A, S = kc.gallery.gaussian(12, 5), kc.gallery.sparse_random(12, 9, 0.3)
    rules = [kc.custom(*pair, label=f"Rule {n}") for n, pair in enumerate(FORMULAS.items())]
    matrices = {"dense": A, "sparse": S, "unreadable": [[np.nan]]}
    objects = {
        "problems": [
            kc.Problem(A, seed=2, noise=0.1, corrupt=0.2),
            kc.Problem(S, np.ones(12)),
            kc.Problem(S, seed=1, nonzeros=4, nonnegative=True, damp=0.5),
        ],
        "rules": rules,
        "comparisons": [kc.compare(matrices, ["rk", rules[0]], draws=2, max_iter=300, tuned=True)],
    }
    (folder / "objects.pickle").write_bytes(pickle.dumps(objects, protocol=4))
    return {kind: list(map(PLAIN[kind], kept)) for kind, kept in objects.items()}


def plain_figure(view, settings):
    return {"view": view, "settings": settings.query(everything=True)}


def plain_lessons(path):
    kept = ("title", "question", "options", "answer", "task", "explanation", "view", "controls")
    return {
        name: {key: getattr(lesson, key) for key in kept}
        | {
            "settings": lesson.settings.query(everything=True),
            "captions": [evidence.caption for evidence in lesson.evidence],
            "figures": [
                *(plain_figure(evidence.view, evidence.settings) for evidence in lesson.evidence),
                plain_figure(*lesson.teaser),
            ],
        }
        for name, lesson in course.load([path]).items()
    }


def keep_lessons(folder):
    """Keep the release's own file of lessons, as a lecturer who copied it would."""
    return plain_lessons(Path(shutil.copy(course.OURS, folder / "lessons.toml")))


def keep_pickles(folder):
    """Pickle a sweep, and a run for each form in which rows are stored. Return their contents."""
    A = kc.gallery.gaussian(40, 6) * (np.arange(40) != 2)[:, None]
    problem = kc.Problem(A)
    runs = {method: problem.solve(method, max_iter=5) for method in ("fgbk", "rk")}
    runs["cimmino"] = kc.solve(A, problem.b, "cimmino", max_iter=5)
    runs["cyclic"] = kc.solve(A, problem.b, "cyclic", max_iter=5, damp=0.5, bounds=(0, None))
    sweep = problem.sweep([0.1, 0.5, 1], [1, 2], max_iter=12)
    (folder / "runs.pickle").write_bytes(pickle.dumps(runs, protocol=4))
    (folder / "sweep.pickle").write_bytes(pickle.dumps(sweep, protocol=4))
    return {"runs": {k: plain_run(run) for k, run in runs.items()}, "sweep": plain_sweep(sweep)}


def download(name):
    A, b = kc.suitesparse.load_system(name)
    return {"A": dense(A), "b": b}


def keep_downloads(folder):
    """Fill a cache from the loopback mirror, with both kinds of file. Return its matrices."""
    with mirror.mirroring(mirror.own_site()) as site:
        os.environ.update(
            KACZMARZ_SUITESPARSE_URL=site.url, KACZMARZ_DATA=str(folder), no_proxy="127.0.0.1"
        )
        return {name: download(name) for name in ("Lab/model1", "Other/packed")}


def as_json(value, **options):
    return json.dumps(value, default=lambda array: array.tolist(), **options)


def main():
    def git(*words):
        checkout = Path(kc.__file__).parents[1]
        return subprocess.check_output(["git", *words], cwd=checkout, text=True).strip()

    if git("status", "--porcelain", "--untracked-files=no"):
        raise SystemExit("The checkout has changes. Record from a clean one.")
    folder = HERE / git("rev-parse", "--short=7", "HEAD")
    folder.mkdir()
    interface = {
        "names": names(),
        "statuses": {status.name: status.value for status in kc.Status},
        "methods": methods(),
        "pages": pages(),
        "links": links(),
        "flags": flags(),
        "json": json_keys(),
    }
    numbers = {
        "cases": cases(),
        "whole": whole_runs(),
        "restricted": restricted_runs(),
        "pickles": keep_pickles(folder),
        "objects": keep_objects(folder),
        "lessons": keep_lessons(folder),
        "tallies": stored.keep_tallies(folder / "tallies"),
        "experiments": stored.keep_experiments(folder, LINKS["explore"]),
    }
    stored.keep_notes(folder)
    stored.keep_site_list(folder)
    numbers["downloads"] = keep_downloads(folder / "data")  # last, since it moves the cache
    (folder / "interface.json").write_text(as_json(interface, indent=1) + "\n", encoding="utf-8")
    (folder / "numbers.json.gz").write_bytes(gzip.compress(as_json(numbers).encode(), mtime=0))
    print(f"Recorded {kc.__file__} in {folder}")


if __name__ == "__main__":
    main()
