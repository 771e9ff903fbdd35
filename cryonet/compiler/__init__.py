"""From a planned network to vectorised residuals and a sparse Jacobian. Nothing here is public."""
