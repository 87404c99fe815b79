"""Planners' tables, as CSV or XLSX: cells, headings, numerals and times."""
