"""From a planned circuit to vectorised residuals and a sparse Jacobian. Nothing here is public."""
