"""The constants of the anchors method."""

from dataclasses import dataclass

from xlcurves.errors import InputError
from xlcurves.messages.ratings import RatingFits
from xlcurves.settings import Choice, Number, setting


@dataclass(frozen=True)
class BucketSettings:
    bucket_width: float = setting(
        0.5, Number(0.05, 10), "Remaining life is rounded up to a multiple of this, in years."
    )
    min_tenor: float = setting(0.5, Number(0.05, 10), "The first bucket, in years. Shorter trades join it.")
    min_trades: int = setting(2, Number(1, whole=True), "Trades that a bucket needs to give an anchor.")
    min_anchors: int = setting(4, Number(1, whole=True), "Anchors that a rating needs to get a curve.")
    winsorize: float = setting(0.10, Number(0, 0.5), "Share of a bucket's yields that is clipped at each end.")
    short_weight: float = setting(
        0.5, Number(0.01, 1), "A trade under a year weighs its life in years, or this if more."
    )
    anchor_compounding: str = setting(
        "own", Choice("own", "curve"), "own takes each bond's nominal yield; curve converts all to par_frequency."
    )
    moved_warning: float = setting(1, Number(0), "Warn of trades more than this many years beyond max_tenor.")


@dataclass(frozen=True)
class ObjectiveSettings:
    tenor_weight: float = setting(2, Number(0), "An anchor weighs 1 + this × its tenor / max_tenor.")
    huber_factor: float = setting(
        1.345, Number(0), "Errors past this many median deviations of the anchors count in proportion, not squared."
    )
    huber_min_bp: float = setting(1, Number(0.01), "The least error that counts in proportion, in bp.")
    monotonic_weight: float = setting(1000, Number(0, 1e9), "Penalty on par yields that fall with tenor.")
    level_weight: float = setting(5000, Number(0, 1e9), "Penalty on missing the anchors' median at level_tenor.")
    level_tenor: float = setting(5, Number(0.25, 50), "Where the curve's level is pinned, in years.")
    level_window: float = setting(1, Number(0), "Anchors within this many years of level_tenor set the level.")
    band_weight: float = setting(1000, Number(0, 1e9), "Penalty on par yields outside the anchors' band.")
    band_percentile: float = setting(0.10, Number(0, 0.5), "Share of the anchors left outside the band at each end.")
    band_margin_bp: float = setting(100, Number(0), "The band is widened by this on each side, in bp.")
    smoothing: float = setting(1, Number(0, 1e9), "Weight of the roughness penalty; 0 is the published objective.")
    bend_weight: float = setting(10, Number(0, 1e9), "Within the roughness, the weight of the zero curve's bends.")
    slope_weight: float = setting(0.5, Number(0, 1e9), "Within the roughness, the weight of its slopes.")
    b0_margin: float = setting(0.10, Number(0, 10), "b0 stays within the anchors' range, widened by this share.")
    b1_bound: float = setting(0.10, Number(0, 10), "b1 stays within plus or minus this.")
    b2_bound: float = setting(0.10, Number(0, 10), "b2 stays within plus or minus this.")
    b3_bound: float = setting(0.05, Number(0, 10), "b3 stays within plus or minus this; 0 gives Nelson-Siegel.")
    l1_min: float = setting(0.5, Number(0.01, 100), "The first decay's lowest value, in years.")
    l1_max: float = setting(8, Number(0.01, 100), "The first decay's highest value, in years.")
    l2_min: float = setting(1, Number(0.01, 100), "The second decay's lowest value, in years.")
    l2_max: float = setting(15, Number(0.01, 100), "The second decay's highest value, in years.")

    def __post_init__(self) -> None:
        for decay, low, high in [("l1", self.l1_min, self.l1_max), ("l2", self.l2_min, self.l2_max)]:
            if low > high:
                raise InputError(RatingFits.DECAY_RANGE_REVERSED(decay=decay, low=low, high=high))
