"""What the command line says around a job."""

from xlcurves.messages.message import Catalogue


class Terminal(Catalogue):
    ERROR_LINE = "Error: {error}"
    WARNING_LINE = "Warning: {warning}"
    WROTE = "Wrote {path}"
    NOTE_THE_FINGERPRINT = "Its fingerprint is {fingerprint}"
    WRONG_SUFFIX = "{path} must end in {suffix}."
    ALREADY_THERE = "{path} is already there, and may hold your work. Give another name with --out."
    WHICH_NEEDS_PRINT = "--which chooses the rows for --print, so give that too."
    SET_WITHOUT_VALUE = "--set {given} has no value. Write it as NAME=VALUE."
    OUT_IS_NEITHER = "--out {path} must end in .xlsx, or be a folder for CSV files. --print gives one CSV."
    OUTPUT_CLOSED = "The program that was reading the output has stopped."
    SYSTEM_FAILURE = "It could not go on: {cause}."
    PROGRESS_LEFT = "{time} left"
