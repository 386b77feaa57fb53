"""Cut figures out of a report, and set them side by side as one picture for the manual.

Usage: python3 cut.py REPORT.html NUMBER... > PICTURE.svg

The figures are numbered from 1. With no numbers, this lists their captions.
"""

import re
import sys
from pathlib import Path

# A report shows each figure at about this size. The caption and the legend take a line each.
WIDTH, HEIGHT, LINE = 420, 280, 28
FIGURE = re.compile(
    r"<figcaption>(.*?)</figcaption>.*?<svg[^>]*?(viewBox=\"[^\"]*\")[^>]*>(.*?)</svg>(.*?)</figure>",
    re.DOTALL,
)
KEY = re.compile(r'<b style="color:(.*?)">(?:<i>)?(.*?)(</i>)?</b>(.*?)</li>')


def placed(figure: tuple[str, str, str, str], left: int) -> str:
    """Return one figure with its caption above it and its legend below."""
    caption, view, drawing, legend = figure
    keys = "&#8195;".join(
        f'<tspan fill="{colour}" fill-opacity="{0.3 if is_band else 1}">{mark}</tspan>{name}'
        for colour, mark, is_band, name in KEY.findall(legend)
    )
    middle = left + WIDTH // 2
    return (
        f'<text x="{middle}" y="{LINE - 6}" font-weight="bold">{caption}</text>\n'
        f'<svg x="{left}" y="{LINE}" width="{WIDTH}" height="{HEIGHT}" {view} text-anchor="start">'
        f"{drawing}</svg>\n"
        f'<text x="{middle}" y="{HEIGHT + 2 * LINE - 12}" font-size="12">{keys}</text>\n'
    )


def main(report: Path, numbers: list[int]) -> None:
    """Write the picture, or the list of captions."""
    figures = FIGURE.findall(report.read_text())
    if not numbers:
        for number, (caption, *_) in enumerate(figures, 1):
            print(number, caption)
        return
    width, height = WIDTH * len(numbers), HEIGHT + 2 * LINE
    print(
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}"'
        ' font-family="sans-serif" font-size="14" text-anchor="middle">\n'
        '<rect width="100%" height="100%" fill="white"/>'
    )
    for place, number in enumerate(numbers):
        print(placed(figures[number - 1], place * WIDTH), end="")
    print("</svg>")


if __name__ == "__main__":
    match sys.argv:
        case [_, path, *chosen]:
            main(Path(path), [int(number) for number in chosen])
        case _:
            sys.exit(__doc__)
