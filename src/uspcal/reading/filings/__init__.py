"""Solvency II filings: templates S.19.01, S.05.01 and S.17.01, from an XBRL instance or an Excel export."""
