"""How much the app will take on."""

from kaczmarz_core.matrices.sizes import Limits

LIMITS = Limits(file_bytes=1000 << 20, sparse_entries=30_000_000)
CACHE_BYTES = 1500 << 20
UPLOAD_BYTES = 1500 << 20
