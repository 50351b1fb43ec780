"""The table of results, in Markdown, a row at a time."""

from statistics import median


def percentile(values, share):
    return sorted(values)[min(int(len(values) * share), len(values) - 1)]


def alternate(rounds, *measures):
    """The median of each measure, taken in turn so that all meet the same machine."""
    return [median(taken) for taken in zip(*([each() for each in measures] for _ in range(rounds)))]


def per_second(rate):
    return f"{rate / 1e6:.2f} M/s" if rate >= 3e5 else f"{round(rate, -2):,.0f}/s"


def duration(seconds):
    if seconds >= 0.1:
        return f"{seconds:.2f} s"
    return f"{seconds * 1e3:.1f} ms" if seconds >= 1e-3 else f"{seconds * 1e6:.0f} µs"


def heading():
    row("Work", "Cellgate", "Yardstick", "Ratio", "Target")
    row(*["---"] * 5)


def row(work, ours, yardstick="", ratio="", target=""):
    print(f"| {work} | {ours} | {yardstick} | {ratio} | {target} |", flush=True)


def verdict(target, met):
    return f"{target}, {'met' if met else '**missed**'}"


def compare(work, ours, against, theirs, unit=per_second, least=None, most=None):
    """A row whose target, if it has one, bounds the ratio of our figure to the yardstick's."""
    ratio, target = ours / theirs, ""
    if least:
        target = verdict(f"≥ {least}", ratio >= least)
    elif most:
        target = verdict(f"≤ {most}", ratio <= most)
    row(work, unit(ours), f"{against}, {unit(theirs)}", f"{ratio:.2f}", target)
