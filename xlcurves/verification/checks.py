"""The checks that depend on how a pack was made. These are for today's packs; `compat` has those for earlier ones."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.jobs.result import Result
from xlcurves.messages import Text
from xlcurves.messages.pages.packs import Scope, Verifying
from xlcurves.reports.pack import PACK_SHEET
from xlcurves.settings import Given
from xlcurves.verification import sealed
from xlcurves.verification.comparing import Slack
from xlcurves.verification.saved_pack import SavedPack
from xlcurves.verification.verdict import Verdict


@dataclass(frozen=True)
class Checks:
    pack: SavedPack

    is_sealed = True

    def as_made(self, verdict: Verdict) -> tuple[list[str], str]:
        """Record any change since the pack was made. Give the sheets that it was made with, and its fingerprint."""
        pack = self.pack
        signed = sealed.take_sign_offs(pack)
        verdict.additions += [Verifying.SIGNED_OFF(place=at, text=text) for at, text in signed.items()]
        verdict.changes += sealed.changes(pack)
        ours, found = [*pack.facts_under("sheet."), PACK_SHEET], sealed.fingerprint(pack)
        verdict.compared.append(Scope.EVERY_SEALED_CELL(count=len(ours)))
        verdict.fingerprint = Verifying.PACK_FINGERPRINT(fingerprint=found)
        return ours, found

    def defaults(self, given: list[Given]) -> list[Given]:
        """List the defaults that the pack was made with."""
        return self.pack.settings("default")

    def unread(self, inputs: Mapping[str, Sheet], result: Result) -> list[Text]:
        """Name what its inputs hold that was not read when it was made."""
        return []

    def expected(self, output: str, result: Result) -> tuple[pd.DataFrame, tuple[str, ...]]:
        """Give a new run's table as the pack should have it, and any columns that can't be compared."""
        return result.table(output), ()

    def pages(self, verdict: Verdict, result: Result, slack: Slack) -> None:
        """Record what is compared of a pack of another build beside its tables, which is nothing."""
        version = self.pack.facts.get("version")
        verdict.compared.append(Scope.TABLES_AGAIN(slack=slack.in_words()))
        verdict.not_compared.append(Scope.ANOTHER_BUILDS_WORDS(rest=Scope.FRONT_PAGES(), version=version))
