"""What was found about a pack, and how it is put in words."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from xlcurves.messages import Message, Text, joined
from xlcurves.messages.pages.packs import Estimate, Scope, Verifying


@dataclass
class Verdict:
    name: str
    is_sealed: bool
    changes: list[Message] = field(default_factory=list)  # since it was made
    differences: list[Message] = field(default_factory=list)  # from a new run
    corrections: list[Message] = field(default_factory=list)
    estimates: list[Message] = field(default_factory=list)  # that they were not redone, and how far today's lie
    unread: list[Text] = field(default_factory=list)  # the columns and words that its release didn't read
    additions: list[Message] = field(default_factory=list)
    compared: list[Text] = field(default_factory=list)
    not_compared: list[Text] = field(default_factory=lambda: [Scope.LOOKS()])
    fingerprint: Text = ""

    @property
    def agrees(self) -> bool:
        return not self.changes and not self.differences

    def in_words(self, most: int) -> Text:
        """Answer both questions, with at most so many lines under each."""
        agreement = Verifying.AGREES_WITH_ADDITIONS if self.additions else Verifying.ALL_AGREES
        as_made = Verifying.ANSWER_YES if self.is_sealed else Verifying.ANSWER_AS_FAR_AS_KNOWN
        follow = Estimate.YES_FROM_ITS_ESTIMATES if self.estimates else Verifying.ANSWER_YES
        lines = [
            (agreement if self.agrees else Verifying.DOES_NOT_AGREE)(name=self.name),
            Verifying.IS_IT_AS_MADE(answer=(Verifying.ANSWER_NO if self.changes else as_made)()),
            _indented(self.changes, most),
            Verifying.DO_RESULTS_FOLLOW(answer=(Verifying.ANSWER_NO if self.differences else follow)()),
            _indented(self.estimates, len(self.estimates)),
            _indented(self.unread, len(self.unread)),
            _indented([*self.corrections, *self.differences], most),
            Verifying.ADDED_AND_UNCHECKED() if self.additions else "",
            _indented(self.additions, most),
            Verifying.COMPARED(what=joined(self.compared, "; ")),
            Verifying.NOT_COMPARED(what=joined(self.not_compared, "; ")),
            self.fingerprint,
        ]
        return joined(lines, "\n")


def _indented(findings: Sequence[Text], most: int) -> Text:
    more = [Verifying.MORE_FINDINGS(count=len(findings) - most)] if len(findings) > most else []
    return joined((joined(["  ", line]) for line in (*findings[:most], *more)), "\n")
