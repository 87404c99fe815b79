"""Route sheets: a page to print, or a workbook or CSV file that can be edited and checked.

They are in the language that is spoken, and mark each rule that the plan breaks.
"""
