"""Today's code against the record of each release. It may add, but not remove or change."""

import gzip
import json
import pickle
import shutil
from functools import cache

import numpy as np
import pytest

import kaczmarz_core as kc
from kaczmarz_ui import cli
from kaczmarz_ui.commands.abbreviations import RELEASED
from kaczmarz_ui.publishing import folder as site_files
from tests.released import record, stored

FOLDERS = sorted(path.parent for path in record.HERE.glob("*/interface.json"))
ROUNDING = 1e-9  # of the largest entry; other BLAS kernels differ by under 10⁻¹¹
POSITIONAL = {"POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD"}


@pytest.fixture(params=FOLDERS, ids=lambda folder: folder.name)
def folder(request):
    return request.param


@pytest.fixture
def released(folder):
    return record_in(folder)


@cache
def record_in(folder):
    numbers = json.loads(gzip.decompress((folder / "numbers.json.gz").read_bytes()))
    return json.loads((folder / "interface.json").read_bytes()) | numbers


def once(function):
    """Cache a function of JSON values. Releases record many of the same calls."""
    results = {}

    def cached(*arguments):
        key = json.dumps(arguments, sort_keys=True)
        if key not in results:
            results[key] = function(*arguments)
        return results[key]

    return cached


def recipe(case):
    return {key: case[key] for key in ("family", "arguments", "problem")}


problem_of = once(record.problem_of)


@once
def run_of(recipe, way, method, options):
    return record.run_of(problem_of(recipe), way, method, options)


def plain(value):
    return json.loads(record.as_json(value))


def assert_kept(now, then):
    assert {key: now.get(key, "gone") for key in then} == then


def assert_close(now, then, what):
    now, then = np.asarray(now), np.asarray(then)
    assert now.shape == then.shape, what
    assert np.abs(now - then).max() <= ROUNDING * np.abs(then).max(), what


def accepts_calls_to(now, then):
    """Say whether every call that fitted one signature means the same under another."""
    places = {name: place for place, (name, _, _) in enumerate(now)}
    for place, (name, kind, default) in enumerate(then):
        if name not in places:
            return False
        _, new_kind, new_default = now[places[name]]
        if new_kind != kind and (kind.startswith("VAR") or new_kind != "POSITIONAL_OR_KEYWORD"):
            return False
        if (kind in POSITIONAL and places[name] != place) or default not in {None, new_default}:
            return False
    old = {name for name, _, _ in then}
    return all(name in old or default or kind.startswith("VAR") for name, kind, default in now)


@pytest.mark.parametrize(
    ("later", "fits"),
    [
        (lambda a, b=1, d=0, *, c=2, e=0, **more: 0, True),
        (lambda a=0, b=1, c=2: 0, True),
        (lambda a, d=0, b=1, *, c=2: 0, False),
        (lambda a, b=1, *, c=2, d: 0, False),
        (lambda a, b=1, *, c=3: 0, False),
        (lambda a, *, b=1, c=2: 0, False),
        (lambda a, b=1: 0, False),
    ],
)
def test_the_judge_of_signatures(later, fits):
    earlier = record.signature(lambda a, b=1, *, c=2: 0)
    assert accepts_calls_to(record.signature(later), earlier) == fits


def test_each_release_is_on_record():
    assert {"338f07c", "3f2e0c7", "a90c019"} <= {folder.name for folder in FOLDERS}


def test_names_and_signatures(released):
    now = record.names()
    assert not released["names"].keys() - now.keys()
    for name, then in released["names"].items():
        assert (now[name] is None) == (then is None), name
        assert then is None or accepts_calls_to(now[name], then), name
    assert issubclass(kc.InputError, ValueError)


def test_statuses(released):
    for name, word in released["statuses"].items():
        assert kc.Status[name] == str(kc.Status[name]) == word


def test_methods_keep_their_order_and_parameters(released):
    now = record.methods()
    assert list(now)[: len(released["methods"])] == list(released["methods"])
    for name, then in released["methods"].items():
        assert_kept(now[name], {key: then[key] for key in then.keys() - {"parameters"}})
        assert_kept(now[name]["parameters"], then["parameters"])


def test_pages_keep_their_paths(released):
    assert record.pages()["home"] == released["pages"]["home"]
    assert set(record.pages()["paths"]) >= set(released["pages"]["paths"])


def test_links_keep_their_keys_and_defaults(released):
    for link, then in released["links"].items():
        now, notices = record.follow(*link.split("?"))
        assert not notices
        assert_kept(now, then)


def test_the_command_keeps_its_flags_and_json_keys(released):
    now, commands = record.flags(), {flag.rpartition(" ")[0] for flag in released["flags"]}
    assert_kept(now, released["flags"])
    for flag in now.keys() - released["flags"].keys():
        assert not (now[flag][-1] and flag.rpartition(" ")[0] in commands), f"{flag} is required"
    assert_kept(record.json_keys(), released["json"])


def test_the_command_knows_which_flags_were_released(released):
    """After recording a release, add its new flags to `abbreviations.RELEASED`."""
    for flag in released["flags"]:
        match flag.split():
            case [_, command, name] if name.startswith("--"):
                assert name[2:] in " ".join(RELEASED[command]).split(), flag


def test_a_shortened_flag_keeps_its_meaning(released, capsys):
    parser = cli.parser()

    @cache
    def outcome(*words):
        try:
            return parser.parse_args(words)
        except SystemExit:
            return capsys.readouterr()

    flags = [flag for flag in released["flags"] if " --" in flag]
    for flag in flags:
        for end in range(flag.index("--") + 3, len(flag)):
            if sum(other.startswith(flag[:end]) for other in flags) == 1:
                short, whole = (outcome(*text.split()[1:], "1") for text in (flag[:end], flag))
                assert short == whole, flag[:end]


def test_seeds_give_the_same_systems(released):
    for name, case in released["cases"].items():
        problem = problem_of(recipe(case))
        now = record.fingerprint(problem.A)
        assert_close(now.pop("sums"), case["A"]["sums"], name)
        assert_kept(case["A"], now)
        assert_close(problem.b, case["b"], name)
        assert_close(problem.x_star, case["x_star"], name)


def hyperplanes(A):
    """Number each row as the first that is parallel to it. Only rounding chooses among those."""
    A = record.dense(A)
    lengths = np.linalg.norm(A, axis=1, keepdims=True)
    units = A / np.where(lengths, lengths, 1)
    return ((np.abs(units @ units.T) > 1 - 1e-12) | np.eye(len(A), dtype=bool)).argmax(axis=1)


def recorded_runs(released, method):
    for name, case in released["cases"].items():
        problem = problem_of(recipe(case))
        for then in case["runs"]:
            if then["method"] == method:
                run = run_of(recipe(case), then["way"], method, then["options"])
                yield f"{then['way']} on {name}", problem.A, record.plain_run(run), then


def each_method(test):
    interfaces = [json.loads((folder / "interface.json").read_bytes()) for folder in FOLDERS]
    pairs = [(f, m) for f, found in zip(FOLDERS, interfaces, strict=True) for m in found["methods"]]
    ids = [f"{folder.name}-{method}" for folder, method in pairs]
    return pytest.mark.parametrize(("folder", "method"), pairs, ids=ids)(test)


@each_method
def test_seeds_give_the_same_runs(released, method):
    for what, A, now, then in recorded_runs(released, method):
        assert (now["status"], now["iterations"]) == (then["status"], then["iterations"]), what
        assert_kept(now["parameters"], then["parameters"])
        # Motzkin's rule alone takes one of several equal rows, and not all of them or a draw.
        same = hyperplanes(A) if method == "motzkin" else np.arange(A.shape[0])
        for rows, recorded in zip(now["rows"], then["rows"], strict=True):
            assert same[rows].tolist() == same[recorded].tolist(), what
        assert_close(now["x"], then["x"], what)
        assert_close(now["residuals"], then["residuals"], what)
        if then["rse"] is None:
            assert now["rse"] is None, what
        else:
            assert_close(now["rse"], then["rse"], what)


@each_method
def test_runs_count_the_same_flops(released, method):
    """338f07c overcounts `block` and `rbk`, whose blocks need factorising only once each."""
    for what, _, now, then in recorded_runs(released, method):
        if method in {"block", "rbk"}:
            assert_close(now["work"][:2], then["work"][:2], what)
            assert (np.array(now["work"]) <= np.array(then["work"]) * (1 + 1e-12)).all(), what
        else:
            assert_close(now["work"], then["work"], what)


def releases_with(file):
    folders = [folder for folder in FOLDERS if (folder / file).exists()]
    return pytest.mark.parametrize("folder", folders, ids=lambda f: f.name)


since_3f2e0c7 = releases_with("objects.pickle")
since_a90c019 = releases_with("tallies")


@since_3f2e0c7
def test_whole_runs_end_on_the_same_step(released):
    for case in released["whole"]:
        for then in case["runs"]:
            run = run_of(recipe(case), then["way"], then["method"], then["options"])
            what = f"{then['way']} by {then['method']} on {case['family']}{case['arguments']}"
            assert (run.status, run.iterations) == (then["status"], then["iterations"]), what
            assert_close(run.x, then["x"], what)


@since_3f2e0c7
def test_pickled_problems_rules_and_comparisons_work(folder, released):
    objects = pickle.loads((folder / "objects.pickle").read_bytes())
    for kind, recorded in released["objects"].items():
        for kept, then in zip(objects[kind], recorded, strict=True):
            now = plain(record.PLAIN[kind](pickle.loads(pickle.dumps(kept))))
            for name in {"x", "x_star"} & then.keys():
                assert_close(now[name], then[name], kind)
            exact = then.keys() - {"x", "x_star"}
            np.testing.assert_equal({k: now[k] for k in exact}, {k: then[k] for k in exact})


@since_3f2e0c7
def test_a_file_of_lessons_opens_whole(folder, released):
    lessons = plain(record.plain_lessons(folder / "lessons.toml"))
    assert list(lessons) == list(released["lessons"])
    for name, then in released["lessons"].items():
        now = lessons[name]
        assert_kept(now["settings"], then["settings"])
        assert_kept(now, {key: then[key] for key in then.keys() - {"settings", "figures"}})
        if "figures" in then:
            for figure, recorded in zip(now["figures"], then["figures"], strict=True):
                assert figure["view"] == recorded["view"]
                assert_kept(figure["settings"], recorded["settings"])


@since_a90c019
def test_damping_and_bounds_give_the_same_runs(released):
    for case in released["restricted"]:
        for then in case["runs"]:
            run = record.restricted_run(case, *then["call"])
            for name in ("x", "rse", "residuals", "work"):
                if then[name] is not None:
                    assert_close(getattr(run, name), then[name], f"{name} of {then['call']}")


@since_a90c019
def test_tallies_open_whole(folder, released, tmp_path):
    lines = stored.plain_tallies(shutil.copytree(folder / "tallies", tmp_path / "tallies"))
    for now, then in zip(lines, released["tallies"], strict=True):
        assert_kept(now, then)


@since_a90c019
def test_saved_experiments_open_whole(folder, released):
    for title, then in released["experiments"].items():
        now = stored.plain_experiment(folder / f"{title}.kaczmarz")
        assert_kept(now["settings"], then["settings"])
        assert (now.get("A"), now.get("b")) == (then.get("A"), then.get("b"))


@since_a90c019
def test_a_new_build_replaces_a_released_site_and_nothing_else(folder, tmp_path):
    listed = json.loads((folder / site_files.MANIFEST).read_bytes())["files"]
    site_files.put(tmp_path, dict.fromkeys([*listed, "CNAME"], b"old"))
    shutil.copy(folder / site_files.MANIFEST, tmp_path)
    site_files.replace(tmp_path, {"index.html": b"new"})
    left = {path.name for path in tmp_path.rglob("*")}
    assert left == {"index.html", "CNAME", site_files.MANIFEST}
    assert (tmp_path / "index.html").read_bytes() == b"new"


def assert_whole(unpickled, kind):
    """It must also have whatever its class has gained since."""
    assert type(unpickled) is kind
    assert [name for name in record.members(kind) if not hasattr(unpickled, name)] == []
    assert repr(unpickled).startswith(kind.__name__)


def test_pickled_runs_work(folder, released):
    runs = pickle.loads((folder / "runs.pickle").read_bytes())
    for name, then in released["pickles"]["runs"].items():
        run = pickle.loads(pickle.dumps(runs[name]))
        assert_whole(run, kc.Run)
        assert_kept(plain(record.plain_run(run)), then)
        assert run.status is kc.Status(then["status"])
        assert run.block_sizes.tolist() == [len(rows) for rows in then["rows"]]
        with pytest.raises(kc.InputError, match="no step"):
            run.rows(run.iterations)


def test_a_pickled_sweep_works(folder, released):
    sweep = pickle.loads((folder / "sweep.pickle").read_bytes())
    assert_whole(sweep, kc.Sweep)
    assert_kept(plain(record.plain_sweep(sweep)), released["pickles"]["sweep"])


def test_a_download_cache_serves_offline(folder, released, mirror, tmp_path):
    shutil.copytree(folder / "data", tmp_path / "data")
    mirror.faults["*"] = "dropped"
    for name, then in released["downloads"].items():
        short = name.partition("/")[2]  # which needs the catalogue as well as the file
        # Each reading starts a child process, so only the latest release is asked in both ways.
        for asked in (name, short) if folder.name == "a90c019" else (short,):
            assert plain(record.download(asked)) == then
    assert mirror.requests == []
