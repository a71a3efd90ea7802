"""How the packs of each release are read and checked."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import chain

import pandas as pd

from xlcurves.compat.corrections import corrected_since
from xlcurves.compat.dialects import DIALECT_0_1, DIALECT_0_2
from xlcurves.compat.format_1 import as_made, pages
from xlcurves.inputs.schema.layout import lay_out
from xlcurves.inputs.schema.vocabulary import BONDS, CURVES, EVENTS, HOLDINGS, TRADES
from xlcurves.inputs.sheets.dialect import FULL_DIALECT
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.raw import text_of
from xlcurves.jobs.result import Result
from xlcurves.messages import Message, Text, listed
from xlcurves.messages.pages.packs import Change, Scope, Verifying
from xlcurves.messages.tables import Loading
from xlcurves.reports.pack import PACK_SHEET
from xlcurves.settings import Given
from xlcurves.verification.checks import Checks
from xlcurves.verification.comparing import Slack
from xlcurves.verification.saved_pack import SavedPack
from xlcurves.verification.verdict import Verdict
from xlcurves.xlsx.reading import Rows

_DIALECTS = {"0.1.0": DIALECT_0_1, "0.2.0": DIALECT_0_2}
_EARLY_TITLES = {"history": "History"}  # a name that Excel keeps for itself


def release_of(pack: SavedPack) -> str:
    """Name the release that made a pack. The code that first wrote format 2 still called itself 0.1.0."""
    version = pack.facts.get("version", "")
    return "0.1.0" if pack.facts["format"] == "1" else "0.2.0" if version == "0.1.0" else version


def checks_for(pack: SavedPack) -> Checks:
    """Choose a pack's checks, and have it read as its own release read it."""
    if (release := release_of(pack)) not in _DIALECTS:
        return Checks(pack)
    checks = Format1Checks if release == "0.1.0" else EarlierChecks
    return checks(replace(pack, dialect=_DIALECTS[release], titles=_EARLY_TITLES))


def later_corrections(pack: SavedPack, result: Result) -> list[Message]:
    """Name the corrections made since a pack, which may be why a new run differs from it."""
    later = corrected_since(pack.count_of("corrections", 0), release_of(pack), result)
    return [Verifying.CORRECTED_SINCE(correction=each.description()) for each in later]


def restated_since(pack: SavedPack, result: Result) -> list[tuple[Message, Mapping[str, str]]]:
    """List the corrections since a pack that only restate some of its columns, with those columns."""
    later = corrected_since(pack.count_of("corrections", 0), release_of(pack), result)
    return [(each.description(), each.restates) for each in later if each.restates]


class EarlierChecks(Checks):
    """For a release that read fewer columns and words than today's."""

    def unread(self, inputs: Mapping[str, Sheet], result: Result) -> list[Text]:
        found: list[Text] = []
        if headers := _unread_headers(inputs):
            names, version = listed(headers, 12), release_of(self.pack)
            found.append(Verifying.NOT_READ_BY_ITS_RELEASE(count=len(headers), names=names, version=version))
        notes = result.table("notes")
        return [*found, *dict.fromkeys(notes["message"][notes["code"] == Loading.WORDS_NEW_SINCE.code])]


class Format1Checks(EarlierChecks):
    """For the packs of 0.1.0, which have no seal."""

    is_sealed = False

    def as_made(self, verdict: Verdict) -> tuple[list[str], str]:
        pack = self.pack
        stated, found = pack.facts.get("inputs_sha256", ""), as_made.inputs_sha256(pack)
        if found is None:
            verdict.not_compared.append(Scope.CUT_DIGITS())
        elif found != stated:
            verdict.changes.append(Change.INPUTS_CHANGED(sheet=PACK_SHEET))
        verdict.changes += as_made.changes(pack)
        verdict.compared.append(Scope.INPUTS_AND_FORMULAS() if found else Scope.SHEETS_AND_FORMULAS())
        verdict.fingerprint = Verifying.INPUTS_SHA256(fingerprint=found) if found else ""
        return as_made.sheets(pack), found or "?"

    def defaults(self, given: list[Given]) -> list[Given]:
        return as_made.moved_defaults(self.pack.facts["command"], given)

    def expected(self, output: str, result: Result) -> tuple[pd.DataFrame, tuple[str, ...]]:
        table = result.table(output)
        if output in ("values", "risk"):
            return _without_unknown_faces(table, self.pack.values(self.pack.title_of(output))), ()
        return table, ("trades",) if output == "rich_cheap" and _has_a_renamed_issuer(result.table("trades")) else ()

    def pages(self, verdict: Verdict, result: Result, slack: Slack) -> None:
        """Compare the front pages too, since no seal shows that they are as they were made."""
        version = self.pack.facts.get("version")
        verdict.changes += as_made.losses(self.pack, result)
        verdict.differences += pages.differences(self.pack, result, slack)
        verdict.compared.append(Scope.TABLES_AND_PAGES_AGAIN(slack=slack.in_words()))
        verdict.not_compared.append(Scope.ANOTHER_BUILDS_WORDS(rest=Scope.CHART_FIGURES(), version=version))


def _unread_headers(inputs: Mapping[str, Sheet]) -> list[str]:
    """List the headers that today's release would read, but the pack's didn't."""
    kinds = {kind.name: kind for kind in (TRADES, EVENTS, BONDS, HOLDINGS, CURVES)}
    unread = []
    for table in filter(kinds.__contains__, inputs):
        for page in (page.top_rows(60) for page in inputs[table].pages):
            then, now = (
                lay_out(each, kinds[table], {}).nearest for each in (page, replace(page, dialect=FULL_DIALECT))
            )
            if then and now:
                places = set(chain(*now.places.values())) - set(chain(*then.places.values()))
                unread += [text_of(now.cells[at]) for at in sorted(places)]
    return list(dict.fromkeys(unread))


def _without_unknown_faces(fresh: pd.DataFrame, saved: Rows) -> pd.DataFrame:
    """Blank the outstanding face of a holding whose payments 0.1.0 didn't know, as it did."""
    faces = [dict(zip(saved[0], row, strict=False)).get("outstanding_face") for row in saved[1:]]
    was_blank = pd.Series(faces, dtype=object).reindex(fresh.index).isna()
    return fresh.assign(outstanding_face=fresh["outstanding_face"].mask(was_blank & fresh["fair_value"].isna()))


def _has_a_renamed_issuer(trades: pd.DataFrame) -> bool:
    """Tell whether a bond has two names for its issuer. Version 0.1.0 counted its trades under one of them alone."""
    return "issuer" in trades and bool((trades.groupby(["period", "isin"])["issuer"].nunique() > 1).any())
