"""Draws ratios as bars on a logarithmic scale, in SVG."""
import math
from dataclasses import dataclass
from xml.sax.saxutils import escape

ROW, LEFT, DECADE, TOP = 17, 290, 130, 44
COLOURS = {"lazy": "#0072b2", "sharing": "#009e73", "net": "#e69f00"}


@dataclass(frozen=True)
class Ratio:
    engine: str
    workload: str
    peer: str
    times: float


def chart(ratios: list[Ratio]) -> str:
    decades = math.ceil(math.log10(max(10, *(ratio.times for ratio in ratios))))
    one, height = LEFT + DECADE // 2, TOP + ROW * len(ratios) + 8
    lines = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{one + DECADE * decades + 40}" height="{height}" '
             'font-family="sans-serif" font-size="12">', '<rect width="100%" height="100%" fill="white"/>',
             f'<text x="{one}" y="16" font-weight="bold">Times as fast as the peer</text>']
    for decade in range(decades + 1):
        x = one + DECADE * decade
        lines.append(f'<path d="M{x} {TOP - 4}V{height}" stroke="{"#ddd" if decade else "black"}"/>'
                     f'<text x="{x}" y="{TOP - 8}" text-anchor="middle">{10**decade}</text>')
    for row, ratio in enumerate(sorted(ratios, key=lambda ratio: (ratio.engine, ratio.peer))):
        y, length = TOP + ROW * row, round(DECADE * math.log10(ratio.times))
        name = escape(f"{ratio.engine} / {ratio.peer}: {ratio.workload.removeprefix(ratio.engine + '-')}")
        lines.append(f'<text x="8" y="{y + 11}">{name}</text><rect x="{one + min(length, 0)}" y="{y + 1}" '
                     f'width="{abs(length)}" height="{ROW - 4}" fill="{COLOURS.get(ratio.engine, "#cc79a7")}"/>'
                     f'<text x="{one + max(length, 0) + 4}" y="{y + 11}">{ratio.times:.{1 if ratio.times < 10 else 0}f}</text>')
    return "\n".join([*lines, "</svg>", ""])
