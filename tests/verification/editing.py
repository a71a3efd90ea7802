"""Edits to a pack, by a tool that stores no values of formulas."""

import openpyxl

from tests.cli.test_fit import run


def verified(pack, folder, change=lambda book: None, *options):
    book = openpyxl.load_workbook(pack)
    change(book)
    book.save(folder / "edited.xlsx")
    return run("verify", folder / "edited.xlsx", *options)


def assert_each_is_named(pack, folder, edits):
    """Makes all the edits at once. They are keyed by words that no other edit of them would bring about."""
    done = verified(pack, folder, lambda book: [change(book) for change in edits.values()])
    findings = done.stdout.partition("\nCompared")[0].partition("\nAdded")[0]
    assert (done.exit_code, [words for words in edits if words not in findings]) == (1, []), done.stdout
    return done.stdout


def under(sheet, header, down=1):
    """The cell so many rows under the first one that holds the header."""
    return next(cell for row in sheet.rows for cell in row if cell.value == header).offset(down)


def put(title, header, value, down=1):
    """`value` may be a function of the old one."""

    def change(book):
        cell = under(book[title], header, down)
        cell.value = value(cell.value) if callable(value) else value

    return change


def reword(title, old, new):
    def change(book):
        cell = next(cell for row in book[title].rows for cell in row if old in str(cell.value))
        cell.value = cell.value.replace(old, new)

    return change


def delete(*titles):
    def change(book):
        for title in titles:
            del book[title]

    return change


def rename_and_alter(book):
    book["Risk"].title = "Risk (2)"
    book["Risk (2)"]["E2"] = 1
