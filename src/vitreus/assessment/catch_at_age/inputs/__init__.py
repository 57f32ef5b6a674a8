"""From a stock's files and the options to a model that is ready to fit.

layouts, options  The tables' columns, and the checks of options. The declaration imports only these.
records           A stock's records, in one form whichever files they came from.
tables            Records from tables.
asap, asap_file   Records from an ASAP3 file, and that file's entries.
lowestoft         Records from ICES files; `lowestoft_files` reads each, and `lowestoft_folder` tells which is which.
workbook          Records from a workbook of year-by-age sheets.
plus_group        Records with the oldest ages pooled.
numbered_text     What the ASAP3 and Lowestoft readers share.
immigrants, tags  The two optional tables.
units             The names of the units that were given.
outliers          Values that may be entry errors.
gears             Each fleet's and survey's settings.
parameters        Which parameters are estimated, tied or fixed.
design            One model's arrays.
alternatives      Every model that a run fits: one for each natural mortality and sensitivity case. Start here.
"""
