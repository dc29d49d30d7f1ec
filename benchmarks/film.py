"""Record the README's animation of η being dragged: `python -m benchmarks.film`."""

import io
from pathlib import Path

from PIL import Image

from .serving import chromium, serving

FILM = Path(__file__).parents[1] / "docs" / "images" / "explore.gif"
MOVES = ["ArrowLeft"] * 7 + ["ArrowRight"] * 13 + ["ArrowLeft"] * 6
PRESSES = 3  # for each move
WIDTH, COLOURS, FRAME_MS = 960, 48, 170


def main() -> None:
    """Take a picture after each move of the slider."""
    pictures = []
    with serving() as server, chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(server.url)
        page.get_by_role("button", name="No thanks").click()
        for key in MOVES:
            for _ in range(PRESSES):
                page.get_by_role("slider", name="η").press(key)
            eta = page.get_by_label("Exact value of η").input_value()
            page.wait_for_selector(f'.lab[aria-busy="false"][data-shown*="eta={eta}&"]')
            picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
            picture.thumbnail((WIDTH, WIDTH))
            pictures.append(picture)
    palette = pictures[0].quantize(COLOURS, Image.Quantize.FASTOCTREE)
    first, *rest = (p.quantize(palette=palette, dither=Image.Dither.NONE) for p in pictures)
    first.save(FILM, save_all=True, append_images=rest, duration=FRAME_MS, loop=0, optimize=True)


if __name__ == "__main__":
    main()
