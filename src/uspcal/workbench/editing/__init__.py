"""What the Data and Study screens share: uploads, tables as understood, and the study as a form."""
