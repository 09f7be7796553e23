# A NOT of t with the four controls a, b, c, d, which borrows u and v and gives them back as they were.
.v a b c d u v t
.i a b c d u v t

BEGIN
tof d v t
tof c u v
tof a b u
tof c u v
tof d v t
tof c u v
tof a b u
tof c u v
END
