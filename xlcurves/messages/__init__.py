"""Every sentence for a user: a code, its values, and a catalogue for each language.

The English text is declared here, in a module for each area. Code makes messages and passes them on; only an edge,
such as a cell, a file or the terminal, turns one into text. Logic looks at a message's kind, never at its words.
"""

from xlcurves.messages.language import speaking, translated
from xlcurves.messages.message import Catalogue, Message, Text, code_of, joined, listed

__all__ = ["Catalogue", "Message", "Text", "code_of", "joined", "listed", "speaking", "translated"]
