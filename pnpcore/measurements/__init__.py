"""Reading what an instrument or a spreadsheet saved, in stages:

bytes (`files`) → cells (`cells`) → tables (`tables`, `columns`) → numbers (`numbers`, `curves`)
→ a spectrum or a series (`spectra`, `series`). `instruments` adds what a maker's header says.
"""
