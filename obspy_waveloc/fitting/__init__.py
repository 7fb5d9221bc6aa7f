"""General tools for fitting: robust weights, Gauss-Newton iteration and the jackknife."""
