"""The bar, and warnings beside it. Only a terminal needs tqdm, which is slow to import."""

import math
import sys
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")


def warn(text: str) -> None:
    """Print a warning without breaking the bar."""
    if sys.stderr.isatty():
        from tqdm import tqdm

        tqdm.write(f"warning: {text}", file=sys.stderr)
    else:
        print(f"warning: {text}", file=sys.stderr)


def with_bar(
    items: Iterable[Item], title: str, duration: float | None, seconds: Callable[[Item], float]
) -> Iterator[Item]:
    """Yield the items, and show on a terminal how many `seconds` of the audio each has reached."""
    if not sys.stderr.isatty():
        yield from items
        return
    from tqdm import tqdm

    total = duration and math.ceil(duration)
    with tqdm(total=total, desc=title, unit="s", leave=False) as bar:
        for item in items:
            bar.update(int(min(seconds(item), total or math.inf)) - bar.n)
            yield item
