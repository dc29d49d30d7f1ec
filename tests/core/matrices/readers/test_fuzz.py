"""Whatever is done to a file, reading gives a sound matrix or an `InputError`."""

import os
import random
from contextlib import suppress

import numpy as np
import pytest
import scipy.sparse as sp

from kaczmarz_core import InputError
from kaczmarz_core.base.arrays import is_sparse
from kaczmarz_core.matrices.readers import read, read_vector
from tests.core.matrices.readers.files import (
    A,
    B,
    boeing,
    mat,
    mat73,
    mtx,
    saved,
    tarred,
    xlsx,
    zipped,
)

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "300"))
SAMPLES = {
    "coordinate": mtx(sp.coo_array(A.T @ A)),
    "array": mtx(A * (1 + 1j)),
    "boeing": boeing("(1P,3D9.2)", " 1.50D+00-2.00D+00 3.00D+00", "RSA", " 1.50D+00-2.00D+00"),
    "csv": b'Title\n,x,"y",b\n0,1.5,-2,1/3\n1,3,4e1,1+2i\n# end\n',
    "semicolons": b"id;1;2\n1;1,5;2\n2;3;4\n",
    "spaces": b"0 1\n3 4\n",
    "utf-16": "x\ty\n1\t−2\n".encode("utf-16"),
    "matlab literal": b"A = [1 -2; 3 4i]'; b = [1, 2];",
    "python literal": b"np.array([[1, 2], [3, 4]], dtype=float)",
    "npy": saved(np.save, A),
    "npz": saved(sp.save_npz, sp.csr_array(A), compressed=False),
    "tar": tarred({"n/n.mtx": mtx(A), "n/n_b.mtx": mtx(B[None])}, "w")[:2560],
    "zip": zipped({"A.mtx": mtx(A), "b.txt": b"1 2 3 4"}),
    "xlsx": xlsx(S=A.tolist()),
}
NATIVE = {"v5": mat({"P": {"A": sp.csc_array(A)}}), "v7.3": mat73({"A": sp.csc_array(A)})}
PIECES = [*(char.encode() for char in "\n\t ,;|\"'#%[]()-+./0129eDij=²−\0"), b"\xff"]
PIECES += [b"9" * 30, b"1e308", b"nan", b"x"]
OPTIONS = [{}] * 6 + [{"decimal": "comma"}, {"header": "yes"}, {"index": "yes"}, {"variable": "b"}]


def mutated(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data) + 1)
        piece = rng.choice([b"", rng.randbytes(1), *rng.sample(PIECES, 4)])
        data[at : at + rng.choice([0, 1, len(piece), len(piece), 8])] = piece
    return bytes(data[: rng.randrange(len(data) + 1)] if rng.random() < 0.15 else data)


def check(data, **options):
    with suppress(InputError):
        loaded = read(data, **options)
        assert loaded.A.dtype in (float, complex)
        assert min(loaded.A.shape) > 0
        assert np.isfinite(loaded.A.data if is_sparse(loaded.A) else loaded.A).all()
        assert loaded.b is None or loaded.b.shape == loaded.A.shape[:1]


@pytest.mark.filterwarnings("ignore::UserWarning", "ignore::DeprecationWarning")
@pytest.mark.parametrize("kind", SAMPLES)
def test_mutations(kind):
    rng = random.Random(kind)
    for _ in range(ROUNDS):
        data, options = mutated(SAMPLES[kind], rng), rng.choice(OPTIONS)
        check(data, trusted=True, **options)
        with suppress(InputError):
            assert read_vector(data, trusted=True, **options).ndim == 1


@pytest.mark.parametrize("kind", NATIVE)
def test_mutations_in_the_child(kind):
    rng = random.Random(kind)
    for _ in range(4):
        check(mutated(NATIVE[kind], rng))
