"""The numbers of the special registers. Imported as `r`, so that rJ is written `r.J`."""

B, D, E, H, J, M, R, BB, C, N, O, S, I, T, TT, K = range(16)  # noqa: E741
Q, U, V, G, L, A, F, P, W, X, Y, Z, WW, XX, YY, ZZ = range(16, 32)
