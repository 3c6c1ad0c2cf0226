"""The paper's own objects: S, Q, M, W(M), Algorithm 1, published values and claims."""
