"""Which trades may shape a corporate rating curve, and why each of the others may not."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from xlcurves.arrays import Bools, Objects, alike
from xlcurves.bonds.indexes import index_key
from xlcurves.fitting.ratings.model import RATINGS
from xlcurves.inputs.values.notes import Note
from xlcurves.inputs.values.raw import alike_rows, distinct, text_of
from xlcurves.market.names import DEPOSIT, GOVERNMENT, OTHER_PAPER
from xlcurves.messages import Catalogue, Message, Text
from xlcurves.messages.kinds import Kinds
from xlcurves.messages.trades import Trading
from xlcurves.names.ratings import letter_grade
from xlcurves.names.words import fold
from xlcurves.remarks import first_remark, has_remark
from xlcurves.settings import Words, setting


def _words(text: str, help: str) -> Any:
    return setting(tuple(text.split(", ")), Words(), help)


NOT_BONDS = (
    "Repo, Reporto, Repurchase, Compromissada, Share, Equity, Deposit, Fund, Acción, Depósito, CDA, Fondo, Ação, "
    "Ações, CDB, Fundo"
)
REPOS = "Repo, Reporto, Repurchase, Recompra, Compromissada"
PRIMARY = "Primary, Primario, Primaria, New issue, Auction, Subasta, Leilão"
# Of what the filters leave out, these words tell the kinds apart.
_DEPOSITS = ("Deposit", "Depósito", "CDA", "CDB")
_LOCAL = ("Municipal", "Municipality", "Municipalidad", "Gobernación", "Prefeitura", "Local", "Province", "Provincia")
_SOVEREIGN = ("Sovereign", "SOV", "Soberano", "Government", "Gobierno", "Governo")
_STATE = (*_SOVEREIGN, "Treasury", "Tesoro", "Tesouro", "Bono del Estado", "Ministry of", "Ministerio de")
_ADMINISTRATION = ("Public administration", "Administración Pública", "Administração Pública")


@dataclass(frozen=True)
class OutrightSettings:
    """The filters of the jobs that take government paper too."""

    exclude_instruments: tuple[str, ...] = _words(NOT_BONDS, "Instruments that are left out.")
    exclude_markets: tuple[str, ...] = _words(REPOS, "Markets that are left out.")
    primary_markets: tuple[str, ...] = _words(PRIMARY, "Markets in which bonds are first sold.")


@dataclass(frozen=True)
class FilterSettings:
    """Each list is matched by whole words, in any case, with or without accents or a plural."""

    keep_instruments: tuple[str, ...] = _words(
        "Bond, Note, Debenture, Commercial paper, Bono, Bono Financiero, Bono Subordinado, BBCP, Obligación, "
        "Papel comercial, Letra Financeira, Nota comercial",
        "Instruments that are fitted. One on neither list is fitted too, with a note.",
    )
    exclude_instruments: tuple[str, ...] = _words(
        "Repo, Reporto, Repurchase, Share, Equity, Deposit, Fund, Treasury, Government, Sovereign, Municipal, "
        "Acción, Depósito, CDA, Fondo, Tesoro, Bono del Estado, Ação, Ações, CDB, Fundo, Tesouro, Compromissada",
        "Instruments that are left out.",
    )
    keep_markets: tuple[str, ...] = _words(
        "Primary, Secondary, Primario, Secundario", "Markets that are fitted. One on neither list is too, with a note."
    )
    exclude_markets: tuple[str, ...] = _words(REPOS, "Markets that are left out.")
    primary_markets: tuple[str, ...] = _words(PRIMARY, "Markets in which bonds are first sold.")
    exclude_sectors: tuple[str, ...] = _words(
        "Public administration, Public sector, Government, Sovereign, Municipal, Administración Pública, "
        "Sector Público, Gobierno, Soberano, Administração Pública, Setor Público, Governo",
        "Sectors that are left out.",
    )
    exclude_issuers: tuple[str, ...] = _words(
        "Ministry of, Government of, Municipality of, Public administration, Ministerio de, Municipalidad, "
        "Gobernación, Tesoro Nacional, Administración Pública, Tesouro Nacional, Prefeitura",
        "Issuers that are left out.",
    )


def _pattern(phrases: tuple[str, ...]) -> re.Pattern[str]:
    options = "|".join(re.escape(fold(phrase)) for phrase in phrases if fold(phrase)) or "(?!)"
    return re.compile(rf"(?<!\bnon[ -])(?<!\bno[ -])(?<!\bnao[ -])(?<!\w)(?:{options})(?:e?s)?(?!\w)")


def _by_name(column: "pd.Series[Any]", function: Callable[[str], object], dtype: type = object) -> NDArray[Any]:
    codes, names = distinct(column.to_numpy())
    return np.array([function(text_of(name)) for name in names], dtype=dtype).take(codes)


def names_any(column: "pd.Series[Any]", phrases: tuple[str, ...]) -> Bools:
    """Tell which cells hold any of the phrases as whole words."""
    pattern = _pattern(phrases)
    return _by_name(column, lambda name: bool(pattern.search(fold(name))), bool)


def _listed_reasons(column: "pd.Series[Any]", excluded: tuple[str, ...], kept: tuple[str, ...] = ()) -> Objects:
    """Give a reason for each excluded name. One that is itself on the list to keep is kept, whatever its words."""
    out, spared = _pattern(excluded), _pattern(kept)

    def reason(name: str) -> Text:
        left_out = out.fullmatch(fold(name)) or (out.search(fold(name)) and not spared.fullmatch(fold(name)))
        return Trading.EXCLUDED_BY_LIST(column=column.name, name=name) if left_out else ""

    return _by_name(column, reason)


def _rating_reasons(trades: pd.DataFrame) -> Objects:
    unrated = _by_name(
        trades["rating_text"], lambda text: Trading.NOT_A_RATING(text=text) if text else Trading.UNRATED()
    )
    too_low = _by_name(trades["rating"], lambda grade: "" if grade in RATINGS else Trading.RATED_BELOW_B(grade=grade))
    return np.where(trades["rating"].to_numpy() == "", unrated, too_low)


def of_kind(reasons: "pd.Series[Any]", *kinds: Catalogue) -> Bools:
    """Tell which reasons are messages of these kinds."""
    return np.array([isinstance(reason, Message) and reason.kind in kinds for reason in reasons], dtype=bool)


def not_outright(trades: pd.DataFrame, filters: OutrightSettings) -> Objects:
    """Say why each row is no outright trade in a bond, or ""."""
    return first_remark(
        _listed_reasons(trades["instrument"], filters.exclude_instruments),
        _listed_reasons(trades["market"], filters.exclude_markets),
    )


def reasons_left_out(
    trades: pd.DataFrame, filters: FilterSettings, *, rated: bool = True
) -> tuple[Objects, list[Note]]:
    """Give each priced trade's reason, or "" for one that may be fitted; and notes on the words that no list holds."""
    # Many trades have the same words, which are looked up once.
    wording, examples = alike_rows(trades["wording"].to_numpy())
    words = trades[["instrument", "market", "sector", "issuer", "rating", "rating_text"]].iloc[examples]
    by_kind = first_remark(
        _listed_reasons(words["instrument"], filters.exclude_instruments, filters.keep_instruments),
        _listed_reasons(words["market"], filters.exclude_markets, filters.keep_markets),
    )
    by_issuer = first_remark(
        _listed_reasons(words["sector"], filters.exclude_sectors),
        _listed_reasons(words["issuer"], filters.exclude_issuers),
        *([_rating_reasons(words)] if rated else []),
    )
    own = (trades[name].to_numpy(dtype=object) for name in ("excluded", "problem"))
    reasons = first_remark(by_kind[wording], *own, by_issuer[wording])
    notes, kept = [], ~reasons.astype(bool)
    for column, known in [("instrument", filters.keep_instruments), ("market", filters.keep_markets)]:
        is_unknown = ~names_any(words[column], known) & (words[column].to_numpy() != "")
        for name, count in sorted(trades[column][kept & is_unknown[wording]].value_counts().items()):
            notes.append(Note("trades", Trading.ON_NEITHER_LIST(column=column, name=name, count=count)))
    return reasons, notes


def papers_of(names: Mapping[str, Objects], filters: FilterSettings) -> Objects:
    """Say what kind of paper each bond is, from its instrument, sector, issuer and rating_text; "" for a company's."""
    alike_as, examples = alike(*names.values())
    words = pd.DataFrame({name: column[examples] for name, column in names.items()})
    by_instrument = has_remark(
        _listed_reasons(words["instrument"], filters.exclude_instruments, filters.keep_instruments)
    )
    by_sector = has_remark(_listed_reasons(words["sector"], filters.exclude_sectors))
    by_issuer = has_remark(_listed_reasons(words["issuer"], filters.exclude_issuers))

    def says(phrases: tuple[str, ...]) -> Bools:
        lists = (("instrument", by_instrument), ("sector", by_sector), ("issuer", by_issuer))
        return np.asarray(np.any([rows & names_any(words[name], phrases) for name, rows in lists], axis=0))

    is_rated_so = names_any(words["rating_text"], _SOVEREIGN) & _by_name(words["rating_text"], _is_no_grade, bool)
    is_local = np.any([names_any(words[name], _LOCAL) for name in ("instrument", "sector", "issuer")], axis=0)
    is_government = (says((*_STATE, *_ADMINISTRATION)) | is_rated_so) & ~is_local
    # A repo is a way to trade, and says nothing of the bond.
    is_other = (by_instrument & ~names_any(words["instrument"], filters.exclude_markets)) | by_sector | by_issuer
    papers = np.select([says(_DEPOSITS), is_government, is_other], [DEPOSIT, GOVERNMENT, OTHER_PAPER], "")
    return papers.astype(object)[alike_as]


def _is_no_grade(text: str) -> bool:
    return not letter_grade(text)


def floaters_to_fit(trades: pd.DataFrame, filters: FilterSettings) -> pd.DataFrame:
    """Keep the floaters' trades that pass the filters of any other, with one spelling of each index."""
    floaters = trades[trades["discount_margin"].notna()]
    floaters = floaters[of_kind(floaters["excluded"], Kinds.FLOATS_ON_INDEX)]
    if floaters.empty:
        return floaters
    reasons, _ = reasons_left_out(floaters.assign(excluded="", problem=""), filters)
    kept = floaters.iloc[np.flatnonzero(reasons == "")].dropna(subset="tenor")
    return kept.assign(index=kept["index"].map(index_key))
