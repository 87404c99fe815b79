"""Planners' tables, as CSV or a workbook: cells, headings, numerals and times."""
