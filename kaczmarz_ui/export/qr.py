"""A link as a QR code."""

from functools import lru_cache

import segno


@lru_cache(maxsize=64)
def qr_code(link: str) -> str | None:
    """Return the code as SVG, black on white in either theme, or None if the link is too long."""
    try:
        code = segno.make_qr(link, error="l")
    except segno.DataOverflowError:
        return None
    image = code.svg_inline(scale=8, light="#fff", omitsize=True)
    return image.replace("<svg ", '<svg xmlns="http://www.w3.org/2000/svg" ', 1)
