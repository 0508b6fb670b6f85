"""One row as a station of a model, but for its buffer and its routes."""

from dataclasses import dataclass, field
from typing import Any

from bapray.tables.choices import IGNORE, flag
from bapray.tables.clock import Clock
from bapray.tables.columns import Entry, Record
from bapray.tables.findings import Findings
from bapray.tables.meanings import Rank
from bapray.tables.phrases import Unit
from bapray.tables.spreads import distribution, named_kind, spread_of, usual_kind
from bapray.tables.vocabulary import BATCHES, LOTS

_DOUBTFUL_LOSS = 0.1  # few lines lose as much, and many lose 0.1 to 0.9 per cent
_ALL_MACHINES = {"whole", "station", "line"}


@dataclass
class Context:
    """What all rows of a table share."""

    clock: Clock
    findings: Findings
    assumed: Record  # from `--assume`
    # For each assumption whose weight is to be measured, the stations that rest on it.
    resting_on: dict[str, list[str]] = field(default_factory=dict)
    containers: dict[str, str] = field(default_factory=dict)  # the kind that each size has served
    currencies: dict[str, Entry] = field(default_factory=dict)


@dataclass(frozen=True)
class Machine:
    name: str
    record: Record
    context: Context

    def given(self, meaning: str) -> Entry | None:
        """The table's entry, or else the one that the user has assumed."""
        return self.record.given(meaning) or self.context.assumed.get(meaning)

    def assume(self, assumption: str) -> None:
        self.context.findings.assume(self.name, assumption)

    def rests_on(self, doubt: str) -> None:
        self.context.resting_on.setdefault(doubt, []).append(self.name)

    def time(self, meaning: str) -> float | None:
        entry = self.given(meaning)
        return self.context.clock.time(entry) if entry else None

    def random_time(self, mean: float, of: str, blamed: Entry) -> dict[str, Any]:
        """Exponential, unless the columns `<of>_cv` or `<of>_sd` say otherwise."""
        sd = self.given(f"{of}_sd")
        stated = self.record.given(f"{of}_cv") if sd else self.given(f"{of}_cv")
        cv, source = spread_of(mean, stated, sd, self.context.clock)
        return distribution(usual_kind(cv), mean, cv, source or blamed)

    @property
    def pace(self) -> Entry:
        return self.record.pace

    def parts_in(self, unit: Unit) -> float | None:
        """Of one container; None if nothing says."""
        size = self._container_size(unit)
        if unit.number and unit.container:
            self.context.containers[unit.container] = unit.container
        if unit.number or not (size and unit.container):
            return unit.number or (size.whole() if size else None)
        first = self.context.containers.setdefault(size.where, unit.container)
        if first != unit.container and size.column.source.name.startswith("--"):
            raise size.error(
                f"is one size, but the table counts by the {first} and by the {unit.container}; write "
                f"each with its own, as in `25 {unit.container}s of 960/h`"
            )
        return size.whole()

    def _container_size(self, unit: Unit) -> Entry | None:
        """A lot or a batch is a container too, where the table counts by it."""
        lot, batch = map(self.record.given, ("lot_size", "batch"))
        is_by_lot = unit.container in LOTS | BATCHES
        own = (lot or batch if unit.container in LOTS else batch or lot) if is_by_lot else None
        size = self.record.given("parts_per_container") or own or self.given("parts_per_container")
        return size or (batch if unit.container else None)

    def servers(self) -> float | None:
        if (entry := self.given("servers")) is None:
            return None
        if entry.column.rank == Rank.WEAK and entry.whole() > 1:
            title = entry.column.title
            self.context.findings.warn(
                f"{title!r} was read as the number of parallel machines. If that is right, "
                f"{flag('column', title, 'servers')} ends this warning; if not, ={IGNORE}."
            )
        return int(count) if (count := entry.whole()) % 1 == 0 else count

    def service(self) -> dict[str, Any]:
        if not self.pace.text:
            raise self.pace.error(
                "is empty; fill it in, or start the row with `# ` if it is no station"
            )
        if "cycle_max" in self.record:
            return self._between_ends()
        mean, named = self.time_by(self.pace), self.given("distribution")
        kind, named_cv = named_kind(named) if named else (None, None)
        sd = self.record.given("sd")
        is_settled = sd or named_cv or kind in ("exponential", "deterministic")
        stated = self.record.given("cv") if is_settled else self.given("cv")
        cv, source = spread_of(mean * self._parts_timed(sd), stated, sd, self.context.clock)
        if kind is None:
            kind = usual_kind(cv)
            if cv != 0:
                self.assume(f"{kind} cycle times")
            if cv is None:
                self.rests_on("spread")
        return distribution(
            kind, mean, named_cv if cv is None else cv, source or named or self.pace
        )

    def _parts_timed(self, entry: Entry | None) -> float:
        """As the 100 of "minutes per 100 parts"."""
        unit = entry.amount()[1] if entry else Unit()
        each = self.parts_in(unit) if unit.container else unit.number
        return (unit.per_count or 1) * (each or 1)

    def time_by(self, pace: Entry) -> float:
        """On one machine, by a cycle time or a rate."""
        clock = self.context.clock
        if pace.column.meaning != "rate":
            mean = clock.time(pace) / self._parts_timed(pace)
        else:
            unit = pace.amount(is_large=True)[1]
            rate = clock.rate(pace) * (self.parts_in(unit) or 1 if unit.container else 1)
            mean = 1 / rate if rate > 0 else 0
        if not mean > 0:
            raise pace.error("write a number above 0")
        return mean * self._machines_timed(pace)

    def _machines_timed(self, pace: Entry) -> float:
        """How many machines together work at the row's pace."""
        column, servers = pace.column, self.servers() or 1
        is_rate = column.meaning == "rate"
        if (
            servers == 1
            or column.concepts & {"machine", "each"}
            or (column.rank >= Rank.STANDARD and not is_rate)
        ):
            return 1
        if is_rate and column.concepts & _ALL_MACHINES:
            self.assume(f"{column.title!r} is that of all its machines together")
            return servers
        if is_rate or "whole" in column.concepts:
            self.assume(f"{column.title!r} is that of one machine")
            self.rests_on("each machine")
        return 1

    def _between_ends(self) -> dict[str, Any]:
        low, mode, high = map(self.time, ("cycle_min", "cycle_mode", "cycle_max"))
        if low is None or high is None:
            raise self.record["cycle_min" if low is None else "cycle_max"].error(
                "is empty; fill it in"
            )
        if low == high:
            return {"dist": "deterministic", "mean": low}
        kind = "uniform" if mode is None else "triangular"
        self.assume(f"{kind} cycle times")
        return {"dist": kind, "min": low, "max": high} | ({} if mode is None else {"mode": mode})

    def losses(self) -> dict[str, float]:
        shares = {
            key: self._loss(entry) for key in ("scrap", "rework") if (entry := self.given(key))
        }
        if good := self.record.given("yield"):
            lost, title = float(f"{1 - high_share(good):.12g}"), good.column.title
            if not self.record.given("scrap"):
                is_first_pass = "rework" in shares and shares["rework"] <= lost
                shares["scrap"] = (
                    lost - shares["rework"] if is_first_pass and _is_first_pass(title) else lost
                )
                self.assume(f"parts that miss the {title!r} are scrapped")
            elif min(abs(lost - shares["scrap"] - x) for x in (0, shares.get("rework", 0))) > 0.001:
                self.context.findings.warn(
                    f"{title!r} does not agree with the scrap share, which was read instead."
                )
            if good.column.concepts == {"rendement"}:
                self.context.findings.warn(
                    f"{title!r} was read as the share of good parts. If that is right, "
                    f"{flag('column', title, 'yield')} ends this warning; if it is the share of "
                    "time that a machine is up, =availability."
                )
        return shares

    def _loss(self, entry: Entry) -> float:
        if (share := entry.share()) >= 1:
            raise entry.error(
                f"{entry.text} is not a share below 1; write 2% or 0.02 for two in a hundred"
            )
        is_bare = not (entry.amount()[1].given or entry.cell.shows_percent)
        if is_bare and share >= _DOUBTFUL_LOSS and entry.column.rank < Rank.CHOSEN:
            title, meaning = entry.column.title, entry.column.meaning
            self.context.findings.warn(
                f"Bare numbers under {title!r} were read as fractions, so that 0.5 is 50 %. If they are "
                f"per cent, give {flag('column', title, f'{meaning} (%)')}; if not, ={meaning}."
            )
        return share

    def arrivals(self) -> Any:
        rate, gap = self.given("arrival_rate"), self.given("interarrival_time")
        if (entry := rate or gap) is None or entry.text.lower() == "unlimited":
            return entry and "unlimited"
        number = self.context.clock.rate(entry) if rate else self.context.clock.time(entry)
        if not number:
            return None
        self.assume("arrivals are lost if the buffer is full")
        if self.given("arrival_cv"):
            return self.random_time(1 / number if rate else number, "arrival", entry)
        self.assume("parts arrive at random")
        self.rests_on("arrivals")
        return {"dist": "exponential", "rate" if rate else "mean": number}

    def price(self, entry: Entry) -> float:
        number, unit = entry.amount(is_large=True)
        if unit.given & {"time", "per_time", "share"}:
            raise entry.error(f"{entry.text!r:.40} is no price; write one, such as 1200")
        if unit.currency:
            self.context.currencies.setdefault(unit.currency, entry)
        thousands = 1 if unit.container else unit.number or 1
        return float(f"{number * (unit.multiple or 1) * thousands:.15g}")


def _is_first_pass(title: str) -> bool:
    """Such a yield also counts reworked parts as missed."""
    return any(word in title.lower() for word in ("first", "fpy", "ftt", "rft"))


def high_share(entry: Entry) -> float:
    """An availability or a yield. It is never near 0, so 95 is 95 %, and 0.95 is too, whatever the header says."""
    number, _ = entry.amount()
    has_sign = isinstance(entry.cell.value, str) and "%" in entry.text
    share = float(f"{number / 100:.12g}") if number > 1 or has_sign else number
    if not 0.05 <= share <= 1:
        raise entry.error(f"{entry.text} is not a share from 5% to 100%; write one, such as 95%")
    return share
