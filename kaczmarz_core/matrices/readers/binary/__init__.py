"""Binary formats and archives. The cells of a workbook are passed on to the text readers."""
