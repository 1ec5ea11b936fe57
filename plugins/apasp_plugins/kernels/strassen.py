"""Winograd's form of Strassen's multiplication: 7 products and 15 additions for each halving."""

import numpy as np

_BATCHED_ENTRIES = 1 << 15


def strassen(a: np.ndarray, b: np.ndarray, cutoff: int) -> tuple[np.ndarray, int]:
    """a @ b for matrices or stacks of them, and the scalar multiplications that it took.

    BLAS takes over once a side is at most `cutoff`. An odd row, column or inner index is peeled
    off and multiplied plainly.
    """
    rows, inner, columns = *a.shape[-2:], b.shape[-1]
    if min(rows, inner, columns) <= cutoff:
        return a @ b, a.size * columns
    m, k, n = rows & ~1, inner & ~1, columns & ~1
    c = np.empty((*a.shape[:-1], columns), a.dtype)
    core = c[..., :m, :n]
    done = _halve(a[..., :m, :k], b[..., :k, :n], core, cutoff)
    if k < inner:
        core += a[..., :m, k:] * b[..., k:, :n]
    if n < columns:
        c[..., :m, n:] = a[..., :m, :] @ b[..., n:]
    if m < rows:
        c[..., m:, :] = a[..., m:, :] @ b
    stack = a.size // (rows * inner)
    return c, done + stack * (rows * inner * columns - m * k * n)


def _halve(a: np.ndarray, b: np.ndarray, c: np.ndarray, cutoff: int) -> int:
    a11, a12, a21, a22 = _quarters(a)
    b11, b12, b21, b22 = _quarters(b)
    s1, t1 = a21 + a22, b12 - b11
    s2, t2 = s1 - a11, b22 - t1
    lefts = a11, a12, a12 - s2, a22, s1, s2, a11 - a21
    rights = b11, b21, b22, t2 - b21, t1, t2, b22 - b12
    if a.size + b.size + c.size <= _BATCHED_ENTRIES:
        # Small blocks descend together, or the interpreter would cost more than the arithmetic.
        stacked, done = strassen(np.stack(lefts), np.stack(rights), cutoff)
        p1, p2, p3, p4, p5, p6, p7 = stacked
    else:
        parts = [strassen(left, right, cutoff) for left, right in zip(lefts, rights, strict=True)]
        (p1, p2, p3, p4, p5, p6, p7), done = (p for p, _ in parts), sum(d for _, d in parts)
    c11, c12, c21, c22 = _quarters(c)
    np.add(p1, p2, out=c11)
    p6 += p1
    p7 += p6
    p6 += p5
    np.add(p6, p3, out=c12)
    np.subtract(p7, p4, out=c21)
    np.add(p7, p5, out=c22)
    return done


def _quarters(x: np.ndarray) -> tuple[np.ndarray, ...]:
    m, n = x.shape[-2] // 2, x.shape[-1] // 2
    return x[..., :m, :n], x[..., :m, n:], x[..., m:, :n], x[..., m:, n:]
