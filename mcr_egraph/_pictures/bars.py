"""A bar for the mean of each sample, with a dot for each of its values."""

from collections.abc import Mapping, Sequence
from statistics import fmean

from mcr_egraph._pictures.svg import BLUE, FAINT, INK, Canvas, Picture

TOP, WIDE, ROW, LETTER = 58, 420, 26, 7.5


def bars_picture(title: str, legend: str, samples: Mapping[str, Sequence[float]]) -> Picture:
    canvas, values = Canvas(), [0, *(value for sample in samples.values() for value in sample)]
    steps = (step * 10**power for power in range(12) for step in (1, 2, 5))
    step = next(step for step in steps if 6 * step >= max(values) - min(values))
    low = int(min(values) // step)
    high = max(low + 1, -int(-max(values) // step))
    left, bottom = 28 + LETTER * max(map(len, samples)), TOP + ROW * len(samples)

    def x(value: float) -> float:
        return round(left + WIDE * (value / step - low) / (high - low), 1)

    canvas.text(12, 18, title, "start", 14)
    canvas.text(12, 38, legend, "start", 12)
    for tick in range(low * step, high * step + 1, step):
        canvas.path(f"M{x(tick)} {TOP}V{bottom}", FAINT if tick else INK)
        canvas.text(x(tick), bottom + 14, str(tick), size=12)
    for row, (name, sample) in enumerate(samples.items()):
        y, mean = TOP + ROW * (row + 0.5), fmean(sample)
        canvas.text(left - 12, y, name, "end")
        canvas.box(x(min(mean, 0)), y - 8, abs(x(mean) - x(0)), 16, BLUE)
        canvas.path("".join(f"M{x(value)} {y}h0" for value in sample), INK, 'stroke-width="5" stroke-linecap="round"')
        canvas.text(left + WIDE + 66, y, f"{mean:+.1f}", "end")
    return canvas.picture(max(left + WIDE + 80, 24 + LETTER * len(title)), bottom + 32)
