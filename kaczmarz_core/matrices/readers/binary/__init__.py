"""Binary formats and archives. A workbook's cells go on to the readers of text."""
