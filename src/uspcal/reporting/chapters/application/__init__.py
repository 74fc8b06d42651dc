"""The application: what is applied for, the undertaking's own words, compliance and the signatures."""
