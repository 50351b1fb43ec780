"""Draws cell rates against time as SVG, in panels side by side."""

WIDTH, HEIGHT, LEFT, TOP, GAP = 330, 220, 64, 40, 36
COLOURS = {"CBR": "#0b62a4", "UBR": "#c8570b"}


def text(x: float, y: float, words: str, anchor: str = "middle", style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" {style}>{words}</text>'


def panel(title: str, series: dict[str, list[float]], seconds: float, port_rate: int,
          overload: tuple[float, float], labelled: bool) -> list[str]:
    def x(time: float) -> float:
        return time / seconds * WIDTH

    def y(rate: float) -> float:
        return HEIGHT - rate / port_rate * (HEIGHT - 24)

    start, stop = map(x, overload)
    parts = [text(WIDTH / 2, -14, title, style='font-weight="bold" font-size="14"'),
             f'<rect x="{start}" width="{stop - start}" height="{HEIGHT}" fill="#f3eee6"/>',
             text((start + stop) / 2, 15, "UBR is sending"),
             text(WIDTH / 2, HEIGHT + 36, "seconds")]
    for rate in range(0, port_rate + 1, 1000):
        parts.append(f'<path d="M0 {y(rate):.1f}h{WIDTH}" stroke="#ccc"/>')
        if labelled:
            parts.append(text(-8, y(rate) + 4, f"{rate:,}", "end"))
    parts += [text(x(second), HEIGHT + 18, str(second)) for second in range(int(seconds) + 1)]
    for name, rates in series.items():
        step = seconds / len(rates)
        points = " ".join(f"{x((n + 0.5) * step):.1f},{y(rate):.1f}"
                          for n, rate in enumerate(rates))
        parts.append(f'<polyline points="{points}" fill="none" stroke="{COLOURS[name]}" '
                     'stroke-width="2.5" stroke-linejoin="round"/>')
        parts.append(text(x(2.5), y(rates[int(2.5 / step)]) - 8, name,
                          style=f'font-weight="bold" fill="{COLOURS[name]}"'))
    return parts


def draw(panels: dict[str, dict[str, list[float]]], seconds: float, port_rate: int,
         overload: tuple[float, float]) -> str:
    width, height = LEFT + len(panels) * (WIDTH + GAP) - GAP // 2, TOP + HEIGHT + 48
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
             'font-family="sans-serif" font-size="12" fill="#222">',
             f'<rect width="{width}" height="{height}" fill="white"/>',
             text(-TOP - HEIGHT / 2, 14, "cells/s received", style='transform="rotate(-90)"')]
    for index, (title, series) in enumerate(panels.items()):
        parts += [f'<g transform="translate({LEFT + index * (WIDTH + GAP)} {TOP})">',
                  *panel(title, series, seconds, port_rate, overload, labelled=not index), "</g>"]
    return "\n".join([*parts, "</svg>\n"])
