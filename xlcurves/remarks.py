"""Columns of messages, with one for each row. "" stands for none."""

from collections.abc import Mapping

import numpy as np

from xlcurves.arrays import Bools, Objects, mapped
from xlcurves.messages import Catalogue, Text, joined


def no_remarks(size: int) -> Objects:
    return np.full(size, "", dtype=object)


def as_remarks(by_row: Mapping[int, Text], size: int) -> Objects:
    remarks = no_remarks(size)
    remarks[list(by_row)] = list(by_row.values())
    return remarks


def remark(rows: Bools, kind: Catalogue, **values: object) -> Objects:
    """Give some rows a message. Each value is one for all of them, or an array with an entry for every row."""
    remarks = no_remarks(len(rows))
    by_row = {name: value[rows] for name, value in values.items() if isinstance(value, np.ndarray)}

    def message(*own: object) -> Text:
        return kind(**values | dict(zip(by_row, own, strict=True)))

    remarks[rows] = mapped(message, *by_row.values()) if by_row else message()
    return remarks


def only_for(rows: Bools, remarks: Objects) -> Objects:
    """Take the messages away from the other rows."""
    return np.where(rows, remarks, "")


def has_remark(remarks: Objects) -> Bools:
    return remarks.astype(bool)


def first_remark(*in_order: Objects) -> Objects:
    """Give each row the first message that it has."""
    first = in_order[-1].copy()
    for remarks in in_order[-2::-1]:
        np.copyto(first, remarks, where=has_remark(remarks))
    return first


def all_remarks(*in_order: Objects, separator: str = " ") -> Objects:
    """Give each row all its messages, one after another."""
    remarks = no_remarks(len(in_order[0]))
    if given := [column for column in in_order if has_remark(column).any()]:
        remarks = mapped(lambda *parts: joined(parts, separator), *given)
    return remarks
