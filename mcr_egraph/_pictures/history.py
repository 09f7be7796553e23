"""The count of rotations against the time of a run."""

from mcr_egraph._pictures.svg import FAINT, RED, Canvas, Picture

LEFT, TOP, WIDE, HIGH = 64, 44, 480, 220


def history_picture(history: tuple[tuple[float, int], ...], only_t: bool) -> Picture:
    canvas = Canvas()
    end = max(history[-1][0], 1e-3)
    step = max(1, -(-(max(count for _, count in history)) // 4))

    def x(seconds: float) -> float:
        return round(LEFT + WIDE * min(seconds / end, 1), 1)

    def y(count: float) -> float:
        return round(TOP + HIGH * (1 - count / (4 * step)), 1)

    what = "T-count" if only_t else "non-Clifford rotations"
    canvas.text(LEFT, 18, f"{what}: {history[0][1]} → {history[-1][1]}", "start", 14)
    for tick in range(5):
        canvas.path(f"M{LEFT} {y(tick * step)}h{WIDE}", FAINT)
        canvas.text(LEFT - 8, y(tick * step), str(tick * step), "end", 12)
        canvas.text(x(end * tick / 4), TOP + HIGH + 16, f"{end * tick / 4:.3g}", size=12)
    canvas.text(LEFT + WIDE / 2, TOP + HIGH + 38, "seconds")
    stairs = "".join(f"H{x(seconds)}V{y(count)}" for seconds, count in history[1:])
    canvas.path(f"M{LEFT} {y(history[0][1])}{stairs}", RED, 'stroke-width="2"')
    return canvas.picture(LEFT + WIDE + 30, TOP + HIGH + 56)
