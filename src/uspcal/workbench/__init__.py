"""The local web application of `uspcal serve`: a thin layer over the API, with no calculation of its own."""
