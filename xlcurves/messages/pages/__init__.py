"""The words of pages: workbooks, reports and packs."""
