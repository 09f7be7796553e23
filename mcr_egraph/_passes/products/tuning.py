"""The numbers that steer the search for products."""

SMALLEST = 32  # rotations of a set that is looked at; a product of 3 bits has 39, and TODD solves smaller ones
DENSITY = 3  # least rotations for each independent axis; no solution in the table is sparser by much
CUBE_SHARE = 64  # a set needs rank² / this many rotations, so that the memory of its signature is in proportion
SEED_SHARE = 0.8  # of those least numbers, from which a set is grown; chains of Toffoli gates stay below it
MARGIN = 256  # rotations beyond twice a set's own range in which more of its members are sought
GROWTH_ROUNDS = 8  # in which a set takes in members that other rotations had hidden
GROWTH_CHOICES = 3  # sets nearby that are tried in one round

ECHELONS = 6  # in a row that bring no lighter column; each finds a given one with odds of about 1 in 3
MOST_ECHELONS = 16  # in all, since the columns of a dense modulus go on getting a little lighter
SWEEPS = 12  # over all pairs of basis vectors; a few are enough wherever the basis converges
DRAWS = 48  # of a random slice; one in ten is invertible even where the modulus has every small factor
SAMPLES = 16  # random members that stand for a space; they all miss one direction once in 65,536 times
READINGS = (16, 4, 2, 2, 2, 2)  # of each tensor in turn; a reading avoids a stray monomial with odds of 1 in 4
STARTS = 4  # monomials from which the variables are sorted into blocks
TRIMS = 24  # variables of lowest degree that may be left out, as belonging to other gates
TIES = 4  # among such variables, which are each tried
STRAY_SHARE = 8  # a reading counts if it misses at most one monomial in so many

# What fruitless sets may cost: in all, and for each rotation of the stretch. Work is about a nanosecond.
PATIENCE, PATIENCE_EACH = 60_000_000, 3_000
ROTATION_WORK = 3_000  # of splitting a set, for each rotation
SET_WORK = 300_000  # and for the set itself
READING_WORK = 1_000_000  # of one reading of a small tensor
