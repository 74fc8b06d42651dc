"""What the text of one cell or header means: numbers, dates, periods, units and currencies."""
