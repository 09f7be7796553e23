"""Finds a z in Z[ω] with a given |z|², by factoring, as Ross and Selinger do (arXiv:1403.2975, appendix C)."""

import math
from collections.abc import Iterator

Cyclotomic = tuple[int, int, int, int]  # by powers of ω = exp(iπ/4)

_WITNESSES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41)  # they decide whether a number below 3·10²⁴ is prime
_PATIENCE = 20_000  # steps of Pollard's method, which find factors up to about 10⁸


def with_norm(whole: int, roots: int) -> Cyclotomic | None:
    """Solve |z|² = whole + roots·√2, which is not negative, nor is its conjugate. None if that fails or is hard."""
    if not whole:
        return 0, 0, 0, 0
    factors = _factors(whole**2 - 2 * roots**2)
    if factors is None or any(prime % 8 == 7 and factors.count(prime) % 2 for prime in factors):
        return None
    rest, z = (whole, roots, 0, -roots), (1, 0, 0, 0)
    for prime in sorted(set(factors)):
        for divisor in _above(prime):
            square = _times(divisor, _conjugate(divisor))
            while not any((division := _divided(rest, square))[1]):
                rest, z = division[0], _times(z, divisor)
    if rest[0] ** 2 - 2 * rest[1] ** 2 != 1:
        return None
    while rest[1]:  # a power of (1 + √2)²
        sign = 1 if rest[1] > 0 else -1
        rest, z = _times(rest, (3, -2 * sign, 0, 2 * sign)), _times(z, (sign, 1, 0, -1))
    return z


def _above(prime: int) -> Iterator[Cyclotomic]:
    """The primes of Z[ω] that divide this one, less their complex conjugates."""
    p = (prime, 0, 0, 0)
    if prime == 2:
        yield 1, 1, 0, 0
    elif prime % 8 == 3:
        yield _gcd(p, (pow(-2, (prime + 1) // 4, prime), 1, 0, 1))
    elif prime % 8 == 7:
        yield from (_gcd(p, (pow(2, (prime + 1) // 4, prime), sign, 0, -sign)) for sign in (1, -1))
    else:
        base = next(n for n in range(2, prime) if pow(n, prime // 2, prime) != 1)
        if prime % 8 == 5:
            yield _gcd(p, (pow(base, prime // 4, prime), 0, 1, 0))
        else:
            a, b, c, d = _gcd(p, (pow(base, prime // 8, prime), 1, 0, 0))
            yield from ((a, b, c, d), (a, -b, c, -d))


def _times(x: Cyclotomic, y: Cyclotomic) -> Cyclotomic:
    (a, b, c, d), (e, f, g, h) = x, y
    return (
        a * e - b * h - c * g - d * f,
        a * f + b * e - c * h - d * g,
        a * g + b * f + c * e - d * h,
        a * h + b * g + c * f + d * e,
    )


def _conjugate(x: Cyclotomic) -> Cyclotomic:
    return x[0], -x[3], -x[2], -x[1]


def _divided(x: Cyclotomic, y: Cyclotomic) -> tuple[Cyclotomic, Cyclotomic]:
    """The nearest quotient, and the remainder."""
    whole, roots, _, _ = _times(y, _conjugate(y))
    norm = whole**2 - 2 * roots**2
    a, b, c, d = ((2 * n + norm) // (2 * norm) for n in _times(_times(x, _conjugate(y)), (whole, -roots, 0, roots)))
    e, f, g, h = _times((a, b, c, d), y)
    return (a, b, c, d), (x[0] - e, x[1] - f, x[2] - g, x[3] - h)


def _gcd(x: Cyclotomic, y: Cyclotomic) -> Cyclotomic:
    while any(y):
        x, y = y, _divided(x, y)[1]
    return x


def _factors(number: int) -> list[int] | None:
    primes = []
    for prime in _WITNESSES:
        while number % prime == 0:
            number //= prime
            primes.append(prime)
    rest = [number] if number > 1 else []
    while rest:
        number = rest.pop()
        if _is_prime(number):
            primes.append(number)
        elif factor := _split(number):
            rest += factor, number // factor
        else:
            return None
    return primes


def _is_prime(number: int) -> bool:
    """Miller and Rabin's test, of a number that no witness divides."""
    twos = ((number - 1) & (1 - number)).bit_length() - 1
    for witness in _WITNESSES[: 4 if number < 3 * 10**9 else None]:
        power = pow(witness, number >> twos, number)
        if power != 1 and all(pow(power, 1 << k, number) != number - 1 for k in range(twos)):
            return False
    return True


def _split(number: int) -> int | None:
    if math.isqrt(number) ** 2 == number:
        return math.isqrt(number)
    slow = fast = shift = 2
    for _ in range(_PATIENCE):
        slow, fast = (slow**2 + shift) % number, ((fast**2 + shift) ** 2 + shift) % number
        factor = math.gcd(slow - fast, number)
        if factor == number:
            slow = fast = shift = shift + 1
        elif factor > 1:
            return factor
    return None
