"""What machines share: people, pallets, and the places of a return track."""

from collections import deque
from collections.abc import Callable


class Pool:
    """First come, first served."""

    def __init__(self, free: int) -> None:
        self.free = free
        self.waiting: deque[tuple[int, Callable[[], None]]] = deque()

    def take(self, count: int, when_granted: Callable[[], None]) -> bool:
        """Says whether they were to be had at once. If not, the caller is in the queue."""
        if self.waiting or self.free < count:
            self.waiting.append((count, when_granted))
            return False
        self.free -= count
        return True

    def give(self, count: int) -> None:
        self.free += count
        while self.waiting and self.free >= self.waiting[0][0]:
            wanted, when_granted = self.waiting.popleft()
            self.free -= wanted
            when_granted()
