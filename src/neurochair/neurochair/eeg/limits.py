"""Size limits on EEG input. Each lies well above real use, and is checked before memory is spent."""

from pathlib import Path

from neurochair.core.errors import UserError

MOST_CHANNELS = 1024
LOWEST_RATE, HIGHEST_RATE = 10.0, 50_000.0
MOST_VALUES = 500_000_000  # 2 GB in memory: four hours of 64 channels at 512 Hz
MOST_VALUES_A_SECOND = 4_000_000  # of a stream: 256 channels at 15 kHz
MOST_MARKERS = 1_000_000
LARGEST_FILE = 4 * 10**9
LARGEST_TEXT = 10**9
LARGEST_HEADER = 4 * 10**6
DEEPEST_XML = 32


def check_channels(count: int, source: str) -> None:
    if count > MOST_CHANNELS:
        raise UserError(
            f"{source} claims {count:,} channels, and the limit is {MOST_CHANNELS:,}. "
            "Unless it is damaged, give only the channels that you need."
        )


def check_rate(rate: float, source: str, fix: str) -> None:
    if not LOWEST_RATE <= rate <= HIGHEST_RATE:
        raise UserError(
            f"{source} has a rate of {rate:g} Hz, and the limits are {LOWEST_RATE:g} to {HIGHEST_RATE:,.0f}. "
            f"Resample it; or if that rate is wrong, {fix}."
        )


def check_stream(count: int, rate: float, source: str, fix: str) -> None:
    check_channels(count, source)
    check_rate(rate, source, fix)
    if count * rate > MOST_VALUES_A_SECOND:
        raise UserError(
            f"{source} claims {count * rate:,.0f} values a second, and the limit is "
            f"{MOST_VALUES_A_SECOND:,}. Lower its rate, or send fewer channels."
        )


def check_shape(channels: int, samples: int, source: str) -> None:
    check_channels(channels, source)
    check_amount(channels * samples, MOST_VALUES, "values", source)


def check_file(path: Path, limit: int) -> None:
    check_amount(path.stat().st_size, limit, "bytes", str(path))


def check_amount(amount: int, limit: int, what: str, source: str) -> None:
    if amount > limit:
        raise UserError(
            f"{source} claims {amount:,} {what}, and the limit is {limit:,}. "
            "Unless it is damaged, cut it into shorter runs."
        )
